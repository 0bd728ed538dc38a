figure: {title: A cancer genome, subtitle: Made-up data}
ideograms: {genome: hg38, hide: chrY}
tracks:
  - {type: text, side: outside, data: data/made-up.genes.bed, italic: true}
  - type: scatter
    name: log₁₀ distance
    data: data/made-up.mutations.tsv.gz
    transform: [{rainfall: true}]
    color: {field: change, title: Substitution}
    size: 1.8
    height: 0.17
  - type: scatter
    name: log₂ ratio
    data: data/made-up.tumour.bedgraph.gz
    min: -1.5
    max: 1.5
    size: 1.3
    height: 0.15
    rules:
      - {when: value > 0.3, set: {color: firebrick}, legend: Gain}
      - {when: value < -0.3, set: {color: steelblue}, legend: Loss}
links:
  - {name: Rearrangement, data: data/made-up.variants.tsv, color: {field: type}}
