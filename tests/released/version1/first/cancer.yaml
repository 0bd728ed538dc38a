# yaml-language-server: $schema=./circspec.schema.json
# Genome hg38 (Homo sapiens), likely: names and positions on 23 chromosomes fit. Also fits: no other built-in.
ideograms:
  genome: hg38
tracks:
  # A ring for each of 14 samples.
  - type: heatmap
    name: made-up.cohort
    data: ../gallery/data/made-up.cohort.seg.gz
    series: sample
    color: {scheme: RdBu_r, domain: [-1, 1], mid: 0, title: "log₂ ratio"}
  # A mark for each interval.
  - type: tile
    name: made-up.mutations
    data: ../gallery/data/made-up.mutations.tsv.gz
    color: {field: change}
links:
  # A link for each pair.
  - {name: made-up.variants, data: ../gallery/data/made-up.variants.tsv, color: {field: type}}
