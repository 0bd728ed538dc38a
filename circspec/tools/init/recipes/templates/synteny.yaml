summary: Two genomes, with the second ordered and turned to follow the first
takes: PAF, MUMmer, BLAST, SyRI, chain or JCVI alignments; perhaps each genome
rank: 31
files:
  blocks:
    what: the alignment of two genomes
    when: between_genomes
    prefer: rows
    columns: {types: type}
  genomes: {what: the genomes, when: 'kind in ["sequence", "lengths"] or format in ["genbank", "embl"]', many: true}
  annotated: {what: genes, when: 'format in ["genbank", "embl"] and genes and length <= 16Mb', many: true}
sectors: [blocks, genomes]
needs: blocks
when: genomes <= 2
spec:
  ideograms:
    untangle: true
    group_labels: line
    color: {if: figure.second_group and figure.reference_sequences > 1, "${figure.second_group}/*": "#b9c0c9"}
    bands: {if: figure.length > 100Mb, then: false}
  tracks:
    - if: annotated
      type: genes
      data: ${annotated.all}
      filter: gene_kind
      color: {field: strand, title: Gene strand}
      layers: 2
      height: 0.06
  links:
    - note: Ribbons join matching regions. One that runs against the rest of its sequence is twisted.
      data: ${blocks.data}
      transform: [{if: is_bundled, bundle: "${gap}", min_count: "${fewest}"}, {if: is_cut, top: 500, by: size}]
      ribbon: true
      color:
        if: blocks.format == "syri"
        then: {field: type, title: Type, range: {SYN: "#c8c8c8", INV: "#f29d1f", TRANS: "#6aa832", INVTR: "#35691a", DUP: "#2aa7e0", INVDP: "#1b5c99"}}
        else:
          if: figure.sequences > 2
          then: {if: figure.has_few_colors, then: {field: "${reference_column}", legend: false}, else: "${figure.reference_end}"}
          else: {field: '"inverted" if inverted else "same direction"', title: Alignment, range: {same direction: "#8fb4d9", inverted: "#d6604d"}}
says:
  - {if: is_bundled, then: "There are ${blocks.rows.text} alignments, so neighbours are joined. A ribbon also covers the gaps between them."}
  - {if: is_cut, then: "Only the 500 longest of ${blocks.rows.text} alignments are drawn. They have most of the aligned bases."}
let:
  is_crowded: blocks.rows > 3000 and blocks.format != "syri"
  # Beside a few long alignments, the short ones are repeats, which would be joined into wide ribbons.
  is_cut: is_crowded and blocks.share_of_longest > 0.5
  is_bundled: is_crowded and not is_cut
  reference_column: "'chrom' if figure.reference_end == 'source' else 'chrom2'"
  fewest: ceil(blocks.rows / 5000)
  # With a wider gap, scattered repeats would form chains by chance.
  gap: ceil(figure.length * 0.08 / sqrt(blocks.rows) / 1000) * 1000
