figure: {size: 300}
ideograms:
  karyotype: data/karyotype.txt
  show: ['a:0-30', 'a:60-100', b]
  reverse: b
  gap: 5
  zoom: [{region: 'a:70-75', scale: 10}]
