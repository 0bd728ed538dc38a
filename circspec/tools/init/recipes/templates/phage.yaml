summary: Every gene as an arrow with its product, GC content and skew
takes: GenBank, EMBL, or GFF3 and FASTA, of a virus or another short sequence
rank: 24
files:
  genome: *genome
  bases: *bases
sectors: [genome, bases]
needs: genome
says: [*no_bases, *only_genes]
when: >-
  genome.sequences <= 12 and (genome.has_lengths or bases) and (genome.molecule == "virus"
  or (genome.length < 400kb and (genome.sequences == 1 or genome.genes)))
let:
  are_apart: genome.organisms > 1 or genome.circular > 1 or (genome.sequences > 1 and genome.genes > 150)
spec:
  figure:
    columns: {if: are_apart, then: 2}
    center: {if: not are_apart and (genome.sequences > 1 or not bases.title or not genome.circular), then: "${genome.title}"}
  ideograms: {separate: {if: are_apart, then: true}, thickness: 2px, color: "#3c424a"}
  legend: {rings: key}
  tracks:
    - if: genome.genes
      note: The genes of the plus strand are outside those of the minus strand.
      type: genes
      name: Genes
      data: ${genome.path}
      filter: {if: genome.proteins, then: 'type in ["CDS", "tRNA", "rRNA", "tmRNA", "ncRNA"]', else: gene_kind}
      # With more genes, there is no room for hypothetical proteins.
      label: {if: genome.product and genome.genes <= 100, then: 'gene_label if product == "hypothetical protein" else coalesce(product, gene_label)', else: {if: genome.symbol and genome.genes > 200, then: "${genome.symbol}", else: {if: genome.product or genome.genes <= 150, then: gene_label}}}
      color:
        if: genome.has_functions and genome.distinct_function <= 15
        then: {field: function, title: Function}
        else: {field: strand, title: Strand}
    - *gc_content
    - *gc_skew
