figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: lollipop, data: data/values.txt}
