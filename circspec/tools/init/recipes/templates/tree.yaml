summary: A tree with tip symbols, branch colours and a ring for each trait; or links that are bundled along it
takes: Newick, NEXUS or phyloXML; perhaps tables that name its leaves, or links between them
rank: 60
files:
  tree: {what: a tree, when: kind == "tree"}
  edges: {what: links between its leaves, when: source and not is_crossed, shares: [tree]}
  traits: {what: traits of its leaves, when: has_one_row_each and not source and (categories or numbers), shares: [tree], many: true}
  rings: {what: more traits, when: series and measure and (is_crossed or not source), shares: [tree], many: true}
needs: tree
says: [{if: is_crowded, then: "The ${tree.rows.text} leaves have no names, because there is no room for them."}]
let:
  is_crowded: tree.rows > (160 if traits or rings else 400)
  kind: traits.categories.first
spec:
  figure:
    subtitle: {if: tree.is_squashed and not edges, then: Branch lengths are not shown}
  ideograms:
    table: {if: kind, then: "${traits.keyed}"}
    labels: {if: is_crowded, then: false}
  tracks:
    - for: traits
      if: traits.numbers and (traits.numbers <= 3 or not traits.is_one_measure)
      type: histogram
      each: ${traits.numbers.few}
      name: $${item}
      data: ${traits.keyed}
      value: $${item}
      height: 0.08
    - for: traits
      if: traits.numbers > 3 and traits.is_one_measure
      type: heatmap
      data: ${traits.keyed}
      value: ${traits.numbers.most}
    - for: rings
      type: heatmap
      name: ${rings.measure.escaped}
      data: ${rings.keyed}
      series: ${rings.series}
      value: ${rings.measure}
      axis: false
      height: 0.1
    - for: traits
      if: traits.categories > (traits.number == 1)
      type: heatmap
      each: {if: traits.number == 1, then: "${traits.categories.rest.few}", else: "${traits.categories.few}"}
      name: $${item}
      data: ${traits.keyed}
      value: $${item}
      height: 0.035
    - if: not edges
      note: {if: kind, then: A clade has the colour that all its leaves share.}
      type: tree
      data: ${tree.path}
      ladderize: true
      support: {if: tree.has_support and tree.rows <= 160 and not kind, then: dots}
      lengths: {if: tree.is_squashed, then: false}
      leaders: {if: tree.rows > 400, then: false}
      color: {if: kind, field: "${kind}"}
      tips: {if: kind, color: {field: "${kind}"}}
    - {if: edges, type: tree, data: "${tree.path}", lengths: false, color: "#e4e7eb", axis: false}
  links:
    - if: edges
      note: The links are bundled along the tree.
      data: {path: "${edges.path}", columns: {from: "${edges.source}", to: "${edges.target}"}}
      route: tree
      color: source
      opacity: 0.4
