# Specs that build, over the files of working_values.py. Random specs seldom get this far, so the fuzzer changes these.
clustered:
  ideograms: {table: traits.csv, cluster: {k: 2}, color_by: kind}
  tracks: [{type: heatmap, data: traits.csv, transform: [{zscore: true}]}, {type: tree}]
  links: [{data: edges.csv, route: tree}]
network:
  ideograms: {table: traits.csv, group_by: kind, order_by: depth, size_by: x, label_by: name}
  tracks: [{type: histogram, data: traits.csv, value: depth}]
  links: [{data: edges.csv, route: groups}]
  legend: {position: center, rings: letters}
untangled:
  ideograms: {karyotype: many.txt, aliases: {a: chra}, untangle: true}
  links: [{data: rich-links.txt, ribbon: true}]
tree:
  tracks:
    - {type: tree, data: supported.nwk, root: midpoint, support: dots, clades: {X: [A, B]}, tips: {size: 3}, nodes: {}}
    - {type: scatter, data: traits.csv, value: kind}
  links: [{data: edges.csv}]
chords:
  links:
    - type: chord
      data: {path: lists.tsv, columns: {source: name, target: kind}}
      transform: [{split: kind}]
joined:
  ideograms: {karyotype: karyotype.txt}
  tracks:
    - {type: tile, data: rich.tsv, label: name, transform: [{join: by-name-too.csv, by: name}], color: {field: depth}}
    - {type: histogram, data: rich.tsv, transform: [{aggregate: {value: count()}, by: [chrom, kind]}]}
    - {type: line, data: rich.tsv, transform: [{coverage: 5, window: 20}], dash: {field: chrom}}
    - {type: text, data: lists.tsv, facing: horizontal, transform: [{split: name}]}
genes:
  ideograms: {karyotype: karyotype.txt}
  tracks:
    - {type: lollipop, data: by-name.csv, value: depth, transform: [{locate: name, in: rich.tsv}]}
    - {type: text, data: rich.tsv, transform: [{lead: 30}, {nearest_gene: true, in: genes.bed}]}
sequence:
  ideograms: {karyotype: ring.fa, circular: true}
  tracks:
    - {type: tile, data: ring.fa, label: name, transform: [{plastome_regions: true}]}
    - {type: text, data: ring.fa, transform: [{motif: [common, GGGTCC], max_count: 1}]}
panels:
  figure: {width: 120mm, columns: 2}
  ideograms: {karyotype: karyotype.txt}
  panels:
    - {each: [x, y], title: "${item}", tracks: [{id: dots, type: scatter, data: rich.tsv, color: {field: kind}}]}
  annotations: [{text: T, at: top-left, to: {chrom: a, position: 20, track: dots}, panel: x}]
separate:
  ideograms: {karyotype: karyotype.txt, separate: true}
  tracks:
    - {type: genes, data: genes.bed, label: name}
    - {type: shapes, shapes: [{type: rect, chrom: a, start: 5, width: 5mm, height: 2mm, offset: [1mm, 0]}]}
  links: [{data: rich-links.txt}]
