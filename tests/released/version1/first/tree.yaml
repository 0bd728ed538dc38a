# yaml-language-server: $schema=./circspec.schema.json
# No genome is needed: the sectors are the tree's leaves.
tracks:
  # A trait of each leaf.
  - type: heatmap
    name: habitat
    data: ../gallery/data/made-up.bird-traits.tsv
    value: habitat
    height: 0.04
  # A number for each leaf.
  - {type: histogram, name: samples, data: ../gallery/data/made-up.bird-traits.tsv, value: samples}
  # Each leaf is a sector.
  - {type: tree, data: ../gallery/data/bird-families.nwk}
