figure: {center: "*Corynebacterium diphtheriae*\nNCTC 11397"}
ideograms: {karyotype: &genome data/diphtheriae.fna.gz, circular: true, thickness: 0.012, color: "#555"}
tracks:
  - type: genes
    name: Predicted genes
    data: data/diphtheriae.genes.bed.gz
    color: {field: strand, title: Strand, range: {"+": "#2f76b5", "-": "#d9642b"}}
    height: 0.12
  - {type: area, name: GC content, data: *genome, transform: [{gc: content, window: 5kb}], baseline: mean, color: "#444"}
  - type: area
    name: GC skew
    data: *genome
    transform: [{gc: skew, window: 10kb, step: 2.5kb}]
    rules:
      - {when: value >= 0, set: {color: "#1b9e77"}, legend: More G}
      - {when: value < 0, set: {color: "#7b4fa3"}, legend: More C}
  - {type: line, name: Cumulative skew, data: *genome, transform: [{gc: cumulative_skew}], color: "#444", height: 0.1}
