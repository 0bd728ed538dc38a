figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - {type: tile, data: data/intervals.txt, tooltip: {field: name}, url: 'genes.html?a&b'}
