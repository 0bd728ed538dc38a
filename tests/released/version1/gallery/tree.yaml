figure: {title: Families of birds, subtitle: "Sibley and Ahlquist's tree, with made-up traits"}
tracks:
  - {type: heatmap, name: Habitat, data: data/made-up.bird-traits.tsv, value: habitat, height: 0.04,
     color: {range: {Forest: "#4d8f5b", Open land: "#e3c26b", Water: "#6fa8d6"}}}
  - {type: histogram, name: Samples, data: data/made-up.bird-traits.tsv, value: samples, width: 0.7, color: "#667"}
  - type: tree
    data: data/bird-families.nwk
    axis: false
    clades:
      Ratites and tinamous: [Struthionidae, Tinamidae]
      Fowl: [Cracidae, Anatidae]
      Woodpeckers and kin: [Indicatoridae, Ramphastidae]
      Perching birds: [Acanthisittidae, Fringillidae]
