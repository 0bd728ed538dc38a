figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: histogram, data: data/values.txt, rules: [{when: value < 0, set: {color: crimson}, legend: Loss}]}
