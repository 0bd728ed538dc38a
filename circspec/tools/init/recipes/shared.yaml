# Parts that several recipes use. Each recipe is read after this text, so it can refer to these anchors.
shared:
- &genome
  what: a genome
  when: kind == "sequence" or (kind == "annotation" and format != "mcscanx-gff" and (genes or has_bases or format in ["genbank", "embl"]))
  # A file with genes is best. Of those, one with the organism's name and the bases is best.
  prefer: 4 * (genes > 0) + 2 * (format in ["genbank", "embl", "snapgene"]) + has_bases + rows / 1e9
  columns: {product: product, function: function, own_colors: feature_color, own_labels: label, symbol: gene}
  panels: true
- &bases {what: its bases, when: has_bases, lies_on: genome}
- &no_bases {if: not bases, then: "There are no GC rings, because no file has the bases of this sequence. For those, add the FASTA file."}
- &only_genes {if: genome.other_features, then: "These features are not genes, and are not drawn: ${genome.other_features}."}
- &gc_content
  if: bases
  note: The GC content is drawn around its mean.
  type: area
  name: GC content
  data: ${bases.path}
  transform: [{gc: content}]
  baseline: mean
  color: "#4d5560"
  height: 0.11
  nice: false
  background: false
  grid: false
  axis: false
- &gc_skew
  if: bases
  note: GC skew is (G - C) / (G + C). It changes its sign where replication starts and ends.
  type: area
  name: GC skew
  data: ${bases.path}
  transform: [{gc: skew}]
  color: "#2a9d78"
  rules: [{when: value < 0, set: {color: "#7b4fa3"}}]
  height: 0.1
  nice: false
  background: false
  grid: false
  axis: false
