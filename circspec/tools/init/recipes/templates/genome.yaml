summary: Lettered rings of genes, repeats and GC content, and collinear blocks
takes: Lengths or FASTA; GFF3, GTF or MCScanX's genes; repeats; collinear blocks or a self-alignment
rank: 40
files:
  lengths: {what: the chromosomes, when: 'kind in ["sequence", "lengths"]', prefer: has_bases + length / 1e12}
  genes:
    what: genes
    when: (kind == "annotation" and genes) or (kind == "intervals" and not has_values and rows >= 100 and matches(name, "(?i)genes?[._-]|\.gff$"))
    prefer: genes
    lies_on: lengths
  bases: {what: the bases, when: has_bases, lies_on: lengths}
  repeats:
    what: repeats
    when: >-
      kind == "repeats" or (kind in ["annotation", "intervals"] and not genes and not has_values
      and matches(name, "(?i)repeat|rmsk|transpos|edta|(^|[._-])(te|ltr)s?([._-]|anno)"))
    lies_on: lengths
    many: true
  blocks:
    what: collinear blocks
    when: within_genome or (kind == "links" and matches(name, "(?i)block|synten|coll?inear"))
    lies_on: lengths
    prefer: kind == "blocks"
sectors: [lengths, genes, bases, repeats, blocks]
needs: lengths or genes or blocks
when: >-
  blocks.kind in ["blocks", "links"] or blocks.format == "anchors" or (bases.is_whole_genome and not genes)
  or ((bases or genes.genes >= 1000 or genes.kind == "intervals" and genes.rows >= 1000) and (genes.length > 16Mb or genes.sequences >= 5)
  and genes.organisms <= 1)
let:
  is_sparse: not bases and not repeats
  title: coalesce(bases.title, genes.title)
  only_genes: "'type == \"' + genes.gene_type + '\"' if genes.gene_type else null"
spec:
  figure: {center: {if: not blocks, then: "${title}"}}
  legend: {rings: letters}
  tracks:
    - if: genes
      type: histogram
      name: Gene density
      data: ${genes.path}
      filter: ${only_genes}
      transform: [{bin: auto, op: count}]
      color: "#2f6f9f"
    - if: genes
      type: heatmap
      name: Fraction covered by genes
      data: ${genes.path}
      filter: ${only_genes}
      transform: [{coverage: auto, op: share}]
      color: YlOrRd
    - if: genes and is_sparse
      type: line
      name: Median gene length (kb)
      data: ${genes.path}
      filter: ${only_genes}
      transform: [{compute: {value: size / 1000, start: mid, end: start}}, {bin: auto, op: median}, {smooth: auto}]
      color: "#2a9d78"
    - for: repeats
      type: area
      name: {if: repeats > 1, then: "${repeats.label}", else: Repeat coverage}
      data: ${repeats.path}
      transform: [{coverage: auto, op: share}]
    - if: bases
      type: line
      name: GC content
      data: ${bases.path}
      transform: [{gc: content}]
      color: "#4d5560"
    - if: blocks and is_sparse
      type: histogram
      name: Ends of collinear blocks
      data: ${blocks.path}
      transform: [{link_density: auto}]
      color: "#7b4fa3"
  links:
    - if: blocks
      note: Ribbons join matching regions. Inverted ones are twisted, and narrow ones are on top.
      name: {if: blocks.kind != "alignment" or blocks.format == "anchors", then: Collinear blocks, else: Duplicated regions}
      data: ${blocks.path}
      filter: {if: blocks.kind == "alignment", then: not intra or start != start2}
      transform: [{sort: start - end}]
      ribbon: true
      color: source
