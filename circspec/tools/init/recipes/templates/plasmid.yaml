summary: Features, primers, and the enzymes that cut once
takes: SnapGene, GenBank, EMBL or FASTA
rank: 23
files:
  genome: *genome
  bases: *bases
sectors: [genome, bases]
needs: genome
when: >-
  genome.sequences == 1 and (genome.has_lengths or bases) and (genome.format == "snapgene"
  or coalesce(genome.molecule, bases.molecule) == "plasmid"
  or (not genome.molecule and (genome.length < 20kb or (genome.own_labels and genome.length < 400kb))))
says: [{if: not is_vector and genome.other_features, then: "Of these features, only origins and mobile elements are drawn: ${genome.other_features}."}]
let:
  is_vector: genome.own_labels or genome.is_construct or not genome.genes
  is_large: genome.genes > 100 and not is_vector
spec:
  ideograms:
    circular: {if: 'genome.format in ["fasta", "gff3"]', then: true}
    thickness: 2px
    color: "#3c424a"
  tracks:
    - if: genome.kind == "annotation"
      note: A label is on its feature if it fits, and else outside the circle.
      type: genes
      name: {if: bases and genome.length >= 20kb, then: Features}
      data: ${genome.path}
      filter: {if: genome.primers, then: type != "primer_bind", else: {if: not is_vector, then: 'gene_kind or type in ["rep_origin", "oriT", "mobile_element"]'}}
      label: {if: is_vector, then: name, else: {if: is_large, then: {if: genome.symbol, then: "${genome.symbol}", else: {if: genome.genes <= 200, then: gene_label}}, else: "coalesce(gene_label, type)"}}
      color: {if: not genome.own_colors, field: type, title: Feature}
      stroke: {if: not is_large, then: "#3c424a"}
      strands: {if: not is_large, then: together}
    - if: genome.primers
      note: Primers have their positions.
      type: text
      side: outside
      data: ${genome.path}
      filter: type == "primer_bind"
      label: name + " (" + (start + 1) + "–" + end + ")"
      color: "#8e3fb5"
    - if: bases and not is_large
      note: These are the usual cloning enzymes that cut once, each with the position of its cut.
      type: text
      side: outside
      data: ${bases.path}
      transform: [{motif: common, max_count: 1}]
      label: name + " (" + cut + ")"
    - <<: *gc_content
      if: bases and genome.length >= 20kb
