summary: Genes by class and strand, introns, LSC, SSC and the inverted repeats, GC content
takes: GenBank, EMBL, or GFF3 or BED with FASTA
rank: 21
files:
  genome: *genome
  bases: *bases
sectors: [genome, bases]
needs: genome
says: [*no_bases, *only_genes]
when: coalesce(genome.molecule, bases.molecule) == "plastid" and coalesce(bases.length, genome.length) > 20kb
  and (genome.sequences == 1 or genome.sequences == genome.circular <= 12)
spec:
  figure: {columns: {if: genome.sequences > 1, then: 2}}
  ideograms:
    separate: {if: genome.sequences > 1, then: true}
    circular: {if: "not coalesce(bases.circular, genome.circular)", then: true}
    thickness: 1.2px
    color: "#222222"
    ticks: {if: genome.genes, radius: 0.64, size: 3}
  tracks:
    - if: genome.genes
      note: Genes outside the circle are read clockwise, and those inside it counterclockwise. A line is an intron.
      type: genes
      name: Genes
      each: &strands {side: [outside, inside], strand: ["+", "-"]}
      side: $${side}
      data: ${genome.path}
      filter: gene_kind and strand == "$${strand}"
      color: {field: gene_class, title: Gene class}
      stroke: "#222222"
      stroke_width: 0.3
      layers: 1
      height: 0.05
      margin: 0
    - if: genome.genes
      type: text
      each: *strands
      side: $${side}
      data: ${genome.path}
      filter:
        if: genome.gene_type
        then: type == "${genome.gene_type}" and strand == "$${strand}" and gene_label and gene_label != "hypothetical protein"
        else: strand == "$${strand}"
      label: gene_label
      italic: true
      facing: radial
      layers: 1
    - if: bases
      note: The inverted repeats are found in the sequence.
      type: tile
      name: Regions
      data: ${bases.path}
      transform: [{plastome_regions: true}]
      label: name + " (" + fixed(size / 1000, 1) + " kb)"
      color: {field: "substring(name, 0, 2) == 'IR'", range: ["#e4e7eb", "#8d949e"], legend: false}
      r1: {if: genome.genes, then: 0.64}
      height: 0.06
    - *gc_content
