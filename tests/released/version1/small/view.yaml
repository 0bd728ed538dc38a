figure: {size: 300, view: [0, 1.2, 0, 1.2], title: Part}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: area, data: data/values.txt}
