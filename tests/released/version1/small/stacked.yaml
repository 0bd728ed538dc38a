figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: histogram, data: data/series.txt}
  - {type: heatmap, data: data/series.txt}
