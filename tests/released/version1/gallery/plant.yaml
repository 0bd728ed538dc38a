figure: {title: A plant genome, subtitle: Made-up data on the chromosomes of *Arabidopsis thaliana*}
ideograms: {genome: TAIR10, labels: {prefix: true}}
tracks:
  - {type: heatmap, name: Genes, data: data/made-up.plant-genes.bed.gz, transform: [{bin: 250kb}],
     color: {scheme: YlGn, title: Genes per 250 kb}, height: 0.07}
  - {type: area, name: Repeats, data: data/made-up.plant-repeats.bed.gz, transform: [{coverage: 200kb, op: share}],
     color: "#c98a3c", height: 0.11}
  - {type: line, name: GC (%), data: data/made-up.plant-gc.bedgraph, color: "#444", height: 0.11}
links:
  - {data: data/made-up.plant-blocks.txt, ribbon: true, color: gradient, opacity: 0.6}
