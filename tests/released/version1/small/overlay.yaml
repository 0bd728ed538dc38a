figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: histogram, data: data/values.txt, name: Bars}
  - {type: scatter, data: data/values.txt, overlay: true, name: Points}
