# yaml-language-server: $schema=./circspec.schema.json
# Lengths are certain: they are stated in pBAD30.gb.
ideograms:
  karyotype: ../gallery/data/pBAD30.gb
tracks:
  # Genes as arrows.
  - {type: genes, name: pBAD30, data: ../gallery/data/pBAD30.gb, label: name, color: {field: type}}
  # From the sequence, about its mean.
  - type: area
    name: GC content
    data: ../gallery/data/pBAD30.gb
    transform: [{gc: content, window: 49}]
    baseline: mean
    color: "#555555"
