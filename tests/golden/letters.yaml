figure: {size: 300}
legend: {rings: letters, position: top-right}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: histogram, name: Change, data: data/values.txt, axis: false, rules: [{when: value < 0, set: {color: crimson}}]}
