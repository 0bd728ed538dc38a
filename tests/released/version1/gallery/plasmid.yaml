figure: {size: 150mm}
ideograms: {karyotype: &plasmid data/pBAD30.gb, thickness: 0.012, color: "#555"}
tracks:
  - {type: genes, name: Features, data: *plasmid, label: name, color: {field: type},
     strands: together, thickness: 0.075}
  - {type: area, name: GC content, data: *plasmid, transform: [{gc: content, window: 150, step: 10}], baseline: 0.5,
     color: "#8d949e", height: 0.2}
