figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: area, data: data/values.txt}
