figure: {size: 300}
tracks: [{type: tree, data: data/tree.nwk, clades: {DE: [D, E]}}]
