# For each mapping in the schema: specs with @ in its place, and sets of keys that an option may need beside it.
# `ideograms` is the made-up karyotype unless a spec gives its own.
circspec:
  hosts: ["@"]
  beside:
    - {colors: {tint: red}, params: {p: N}, tracks: [{type: scatter, data: rich.tsv, color: tint, name: "${p}", size: {}}]}
FigureOptions: {hosts: [{figure: "@"}, {figure: "@", panels: [{}, {}]}]}
PanelOptions: {hosts: [{panels: ["@"]}], beside: [{tracks: [{type: tile, data: rich.tsv}]}]}
PageAnnotation:
  hosts: [{annotations: ["@"]}, {annotations: ["@"], panels: [{id: y}, {id: x}]}]
  beside: [{text: T, at: [0, 0], to: [1, 1]}]
TrackPlace:
  hosts: [{annotations: [{to: "@"}], tracks: [{id: x, type: scatter, data: rich.tsv}]}]
  beside: [{chrom: b}, {chrom: a, track: x}]
LegendOptions: {hosts: [{legend: "@", tracks: [{type: scatter, data: rich.tsv, name: N, size: {}}]}]}
Ideograms:
  hosts:
    - {ideograms: "@"}
    - {ideograms: "@", tracks: [{type: tile, data: rich.tsv}]}
    - {ideograms: "@", links: [{data: edges.csv}]}
  beside:
    - &listed {table: traits.csv}
    - &plain {karyotype: karyotype.txt}
    - &banded {karyotype: bands.txt}
    - {karyotype: many.txt, top: 1}
    - {karyotype: many.txt}
    - &broken {karyotype: karyotype.txt, hide: "a:20-40", gap: 9}
    - &grouped {groups: [{name: G, karyotype: karyotype.txt}]}
    - {}
Arrangement:
  hosts: [{nested: &inner {ideograms: "@"}}, {ideograms: *banded, nested: *inner}, {ideograms: *grouped, nested: *inner}]
  beside: [{}, {top: 1}, {hide: "a:20-40", gap: 9}]
Cluster: {hosts: [{ideograms: {<<: *listed, cluster: "@"}, tracks: [{type: tree}]}]}
Symbols: {hosts: [{ideograms: {}, tracks: [{type: tree, data: tree.nwk, tips: "@"}]}]}
Nested: {hosts: [{nested: "@"}], beside: [{ideograms: {show: b}}]}
Zoom: {hosts: [{ideograms: {<<: *plain, zoom: ["@"]}}], beside: [{region: "a:1-9", scale: 5}]}
BreakMarks: {hosts: [{ideograms: {<<: *broken, break_marks: "@"}}], beside: [{}, {shape: bar, stroke: red}]}
Bands: {hosts: [{ideograms: {<<: *banded, bands: "@"}}], beside: [{}, {stroke: red}]}
Labels: {hosts: [{ideograms: {genome: ce11, aliases: {a: chrI}, labels: "@"}}], beside: [{}, {radius: 0.5}]}
Ticks:
  hosts: [{ideograms: {<<: *plain, ticks: "@"}}, {ideograms: {<<: *plain, ticks: [{major: 20}, "@"]}}]
  beside: [{}, {major: 10}, {major: 0.5}]
TickGrid: {hosts: [{ideograms: {<<: *plain, ticks: {grid: "@"}}}], beside: [{r0: 0.2, r1: 0.9}]}
InlineSector: {hosts: [{ideograms: {sectors: ["@"]}}], beside: [{name: a, length: 9}, {name: a, end: 9}]}
Group:
  hosts: [{ideograms: {groups: ["@"]}}, {ideograms: {<<: *plain, groups: ["@"]}}]
  beside: [{name: G, <<: *plain}, {name: G}]
RadialSum: {hosts: [{tracks: [{<<: &dots {type: scatter, data: rich.tsv}, r0: "@"}]}], beside: [{share: 0.5, px: 3}]}
Rule: {hosts: [{tracks: [{<<: *dots, rules: ["@", {set: {size: 9}}]}]}], beside: [{set: {color: red}}]}
FigureRule: {hosts: [{tracks: [*dots, *dots], rules: ["@", {set: {size: 9}}]}], beside: [{set: {color: red}}]}
Settings:
  hosts:
    - tracks: [{<<: *dots, stroke_width: 1, rules: &ruled [{set: "@"}]}]
    - tracks: [{type: text, data: rich.tsv, rules: *ruled}]
    - tracks: [{type: highlight, data: rich.tsv, rules: *ruled}]
    - links: [{data: rich-links.txt, ribbon: true, rules: *ruled}]
    - links: [{data: rich-links.txt, bend: 1, rules: *ruled}]
    - links: [{data: rich-links.txt, bend_radius: 0.2, rules: *ruled}]
ColorScale:
  hosts: [{tracks: [{<<: *dots, color: "@"}]}]
  beside: [{}, {range: [red, blue]}, {field: kind, domain: [x]}]
NumberScale: {hosts: [{tracks: [{<<: *dots, size: "@"}]}]}
ShapeScale: {hosts: [{tracks: [{<<: *dots, shape: "@"}]}], beside: [{}, {domain: [2, 3]}]}
DashScale: {hosts: [{tracks: [{type: line, data: rich.tsv, dash: "@"}]}], beside: [{}, {domain: [2, 3]}]}
Computed: {hosts: [{tracks: [{<<: *dots, tooltip: "@"}]}]}
BackgroundBand: {hosts: [{tracks: [{<<: *dots, background: ["@"]}]}], beside: [{color: red}, {color: red, stroke: blue}]}
Border: {hosts: [{tracks: [{<<: *dots, border: "@"}]}]}
Grid: {hosts: [{tracks: [{<<: *dots, grid: "@"}]}], beside: [{}, {step: 1}, {step: 7}]}
CellOptions: {hosts: [{tracks: [{<<: *dots, cells: {a: "@"}}]}]}
ValueAxis: {hosts: [{tracks: [{<<: *dots, axis: "@"}]}]}
Stack: {hosts: [{tracks: [{type: text, data: rich.tsv, leaders: false, height: 0.6, stack: "@"}]}]}
Annotation:
  hosts: [{tracks: [{type: shapes, min: 0, max: 9, shapes: ["@"]}]}]
  beside: [{}, {type: text, label: L}, {type: segment, start: 1, end: 9, value: 1}, {stroke: red}, {type: rect, start: 1}]
DataSource:
  hosts:
    - tracks: [{type: scatter, data: "@"}]
    - tracks: [{type: text, data: "@"}]
    - tracks: [{type: tile, data: "@"}]
    - links: [{data: "@", ribbon: true}]
    - ideograms: {groups: [{name: x, <<: *plain}, {name: y, <<: *plain}]}
      links: [{data: "@"}]
  beside: [{path: values.txt}, {path: unclear.txt}, {path: latin.txt}, {path: bed-or-gff.txt}, {path: links.txt, group: y}, {path: book.xlsx}, {path: pairs.bedpe}, {}]
Links:
  hosts: [{links: ["@"]}, {ideograms: {}, links: ["@"]}, {ideograms: {<<: *listed, group_by: kind}, links: ["@"]}]
  beside:
    - {data: edges.csv}
    - &joins {data: rich-links.txt}
    - {<<: *joins, ribbon: true, name: N}
    - {<<: *joins, bend: 1, color: {field: value}, value: end}
    - {<<: *joins, bend_radius: 0.2}
    - {type: chord, data: mirror.tsv}
    - {data: mirror.tsv}
Track:
  hosts:
    - {tracks: ["@"]}
    - {tracks: [{type: line, data: values.txt}, "@"]}
    - {tracks: [{type: heatmap, data: values.txt, color: Reds}, "@"]}
  beside:
    - {}
    - {name: N, rules: [{legend: L, set: {opacity: 0.5}}]}
    - {stroke: red}
    - {background: red, filter: start > 9}
    - {layers: 1}
    - {layers: 1, max: 3}
    - {max: 3}
    - {color: {field: value}}
    - {data: series.txt}
    - {data: genes.bed, height: 0.2}
    - {data: crowd.txt}
    - {data: {rows: [{chrom: a, start: 1, end: 5}, {chrom: a, start: 1, end: 9}]}}
    - {data: values.txt, stroke: red}
    - {data: rich.tsv, image: picture.svg}
    - {data: supported.nwk, support: dots, clades: {X: [A, B]}}
Transform:
  hosts:
    - tracks: [{type: histogram, data: rich.tsv, transform: ["@"]}]
    - tracks: [{type: histogram, data: a.fa, transform: ["@"]}]
    - tracks: [{type: histogram, data: genes.bed, transform: ["@"]}]
    - tracks: [{type: histogram, data: rich-links.txt, transform: ["@"]}]
    - tracks: [{type: text, data: rich.tsv, label: name, transform: ["@"]}]
    - tracks: [{type: text, data: rich.tsv, label: depth, transform: ["@"]}]
    - tracks: [{type: heatmap, data: series.txt, transform: ["@"]}]
    - {ideograms: {karyotype: ring.fa}, tracks: [{type: tile, data: ring.gff3, transform: ["@"]}]}
    - {ideograms: {genome: hg38}, tracks: [{type: text, data: places.bed, label: nearest_gene, transform: [{compute: {nearest_gene: name}}, "@"]}]}
    - tracks: [{type: text, data: lists.tsv, transform: ["@"]}]
    - {ideograms: {genome: hg38}, tracks: [{type: tile, data: traits.csv, transform: ["@"]}]}
    - links: [{<<: *joins, ribbon: true, value: start, color: {}, transform: ["@"]}]
