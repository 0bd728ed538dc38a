figure: {size: 300, theme: dark}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: heatmap, data: data/values.txt}
