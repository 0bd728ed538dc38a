figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: line, data: data/values.txt, height: 0.4, orientation: in, border: true, grid: {step: 1},
     background: [{min: 2, color: mistyrose}, {max: 0, color: lavender}]}
