figure: {size: 300}
ideograms: {sectors: [{name: p, length: 5000, circular: true}]}
tracks: [{type: genes, name: Genes, data: {rows: [{chrom: p, start: 4600, end: 350, strand: +}]}}]
