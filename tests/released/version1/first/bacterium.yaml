# yaml-language-server: $schema=./circspec.schema.json
# Lengths are certain: they are stated in diphtheriae.fna.gz.
ideograms:
  karyotype: ../gallery/data/diphtheriae.fna.gz
tracks:
  # Genes as arrows.
  - type: genes
    name: diphtheriae.genes
    data: ../gallery/data/diphtheriae.genes.bed.gz
    label: name
    color: {field: strand}
  # From the sequence, about its mean.
  - type: area
    name: GC content
    data: ../gallery/data/diphtheriae.fna.gz
    transform: [{gc: content}]
    baseline: mean
    color: "#555555"
  # (G - C) / (G + C), which changes sign where replication starts and ends.
  - type: area
    name: GC skew
    data: ../gallery/data/diphtheriae.fna.gz
    transform: [{gc: skew}]
    color: "#1b9e77"
    rules: [{when: value < 0, set: {color: "#7b4fa3"}}]
