figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
nested:
  ideograms: {show: ['a:20-40', 'b:0-20'], ticks: false}
  tracks: [{type: histogram, data: data/values.txt, axis: false}]
