summary: A ring for each genome that is aligned to a reference, shaded by identity
takes: BLAST, PAF or MUMmer hits for each genome; the reference
rank: 30
files:
  genome: {<<: *genome, what: the reference, panels: false, is_reference: true}
  bases: *bases
  hits: {what: alignments, when: 'kind == "alignment" and format not in ["links", "anchors"]', lies_on: genome, many: true}
sectors: [genome, bases, hits]
on_one_genome: true
needs: hits
when: >-
  (hits > 1 and (genome or hits.between_genomes))
  or (genome.genes and genome.length <= 16Mb and startswith(hits.format, "blast") and not hits.within_genome)
spec:
  figure: {center: {if: not genome.circular or genome.sequences > 1, then: "${genome.title}"}}
  ideograms: {thickness: 3px, color: "#3c424a"}
  legend: {rings: key}
  tracks:
    - if: genome.genes
      note: These are the genes of the reference.
      type: genes
      name: Genes
      data: ${genome.path}
      filter: gene_kind
      label: {if: genome.genes <= 40, then: gene_label}
      color: "#5b6470"
      layers: 2
      height: 0.06
    - {<<: *gc_content, height: 0.06}
    - for: hits
      if: has_identity
      note: Each ring is one genome. A paler part is less like the reference, and a gap has no hit.
      type: heatmap
      name: ${hits.label}
      data: ${hits.data}
      value: identity
      min: ${floor}
      max: 100
    - for: hits
      if: not has_identity
      note: Each ring shows what one genome covers. For shades, align the bases, as `minimap2 -c` does.
      type: tile
      name: ${hits.label}
      data: ${hits.data}
      layers: 1
let:
  has_identity: not is_missing(hits.least_identity)
  floor: min(floor(hits.lowest.least_identity / 10) * 10, 90)
