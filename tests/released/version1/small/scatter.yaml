figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: scatter, data: data/values.txt, size: 8, shape: {field: value, legend: false}}
