figure: {size: 300}
links: [{type: chord, data: data/matrix.tsv, arrow: true}]
