summary: Flows or links between names as chords; or enriched terms and their genes
takes: A matrix, or a table of from, to and value, and perhaps one of the names; or terms with lists of genes
rank: 61
files:
  flows:
    what: flows or links between names
    when: kind == "table" and (source or ((is_matrix or is_bare_square) and not has_negatives)) and not (lists and term)
    columns: {term: "term|description|pathway|term.?name"}
  terms:
    what: terms with their genes
    when: kind == "table" and lists and term
    columns:
      term: ["term|description|term.?name|pathway", .*term.*|name]
      p: ["adj.*p.*|p.?adj.*|fdr|q.?val.*|benjamini", "p.?val.*|p|logp"]
  names:
    what: a table of the names
    when: has_one_row_each
    shares: [flows, terms]
    columns:
      order: order\d*|rank
      group: group|category|class|continent|type|kind
      shown: label
      change: log2?.?fc|log2?.?fold.?change|avg.?log2?.?fc
needs: flows or terms
# A full symmetric matrix has distances or likenesses, which a heat map shows better.
when: >-
  terms or (flows.source and (flows.weight or not flows.has_every_pair)) or (flows.is_counts and flows.nodes <= 24)
  or (flows.is_square and (flows.nodes <= 30 or flows.filled < 0.2 or flows.is_bare_square) and not flows.has_unit_diagonal and not flows.is_triangular
  and not (flows.is_symmetric and flows.nodes > 12 and flows.filled > 0.85))
let:
  is_directed: flows and not flows.has_two_sides and not flows.is_symmetric and not flows.is_triangular and flows.nodes <= 30
  has_change: terms and names.change
  count: flows.height if flows.source else round(flows.height * flows.width * flows.filled)
  is_crowded: (flows.weight or not flows.source) and count > 300 and (flows.nodes > 100 or count > 1500)
  which: "'the genes that have changed most' if has_change else 'up to 15 genes of each'"
spec:
  figure:
    subtitle:
      if: is_crowded
      then: The 300 largest of ${count.text} links
      else: {if: not flows, then: "The best terms, with ${which}"}
  ideograms:
    table: ${names.keyed}
    order_by: {if: has_change, then: "-${names.change.column}", else: "${names.order}"}
    label_by: {if: flows, then: "${names.shown}"}
    group_by: {if: flows, then: "${names.group}"}
    color_by: {if: has_change, then: {field: "${names.change}", scheme: RdBu_r}, else: "${names.colors}"}
    untangle:
      if: >-
        (terms and not has_change)
        or (not (names.order or names.group) and (flows.source if flows.has_two_sides else flows.nodes > 12))
      then: true
    ticks: {if: terms or flows.nodes > 30 or (flows.source and not flows.weight), then: false}
  links:
    - if: flows
      note: The width of a chord shows its value.
      type: chord
      data:
        if: flows.source
        then: {path: "${flows.path}", columns: {from: "${flows.source}", to: "${flows.target}", value: "${flows.weight}"}}
        else: ${flows.path}
      transform: [{if: is_crowded, top: 300}]
      arrow: {if: is_directed, then: true}
      symmetric: {if: flows.is_symmetric, then: true}
    - if: not flows
      note: These are the terms with the lowest p-values.
      type: chord
      data: {path: "${terms.path}", columns: {from: "${terms.term}", to: "${terms.lists}"}}
      value: 1
      transform:
        - {top: 7, by: {if: terms.p, then: "${terms.p}", else: row()}, keep: lowest}
        - {split: "${terms.lists}"}
        - {if: has_change, join: "${names.path}", by: {"${terms.lists}": "${names.key}"}}
        - {if: has_change, top: 110, by: "abs(${names.change.column})", else: {top: 15, by: row(), keep: lowest, per: sector}}
