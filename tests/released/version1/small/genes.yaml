figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: genes, data: data/genes.bed, height: 0.25, label: name}
