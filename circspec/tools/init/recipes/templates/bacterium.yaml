summary: Genes by strand and COG class, RNA genes, GC content and skew
takes: GenBank, EMBL, or GFF3 and FASTA; perhaps a table of COG classes
rank: 10
files:
  genome: *genome
  bases: *bases
  cog:
    what: COG classes
    when: letter or cog_letters
    columns: {letter: [COG_LETTER, "COG.?(cat(egory)?|class|function)"], words: COG_DESCRIPTION}
    shares: [genome]
sectors: [genome, bases]
needs: genome
says: [*no_bases, *only_genes]
when: >-
  genome.is_whole_genome and 400kb <= genome.length <= 16Mb and coalesce(genome.molecule, bases.molecule, "prokaryote") == "prokaryote"
  and genome.chromosomes < 5 and not genome.assembly and not genome.has_introns
  and (genome.sequences == 1 or genome.transcripts * 2 <= genome.genes) and (genome.has_lengths or bases)
let:
  sequences: coalesce(bases.sequences, genome.sequences)
  is_finished: sequences == max(genome.circular, bases.circular)
  is_stated: genome.format in ["genbank", "embl"] or coalesce(bases.circular, genome.circular)
  classes: coalesce(cog.words, "substring(" + coalesce(cog.letter.column, cog.cog_letters) + ", 0, 1)")
spec:
  figure:
    center: {if: (sequences > 1 and not is_finished) or not bases.title, then: "${genome.title}"}
  ideograms:
    thickness: 3px
    color: {if: is_finished or sequences == 1, then: "#3c424a"}
    separate: {if: 1 < sequences <= 9 and is_finished, then: true}
    circular: {if: (is_finished or sequences == 1) and not is_stated, then: true}
  tracks:
    - if: genome.genes
      note: The genes of the plus strand are outside those of the minus strand.
      type: genes
      name: CDS, plus and minus strand
      data: ${genome.path}
      filter: {if: genome.proteins, then: type == "CDS", else: 'gene_kind in ["CDS", "gene"]'}
      transform: [{if: cog, join: "${cog.path}", by: {"${cog.other_key}": "${cog.key}"}}]
      color:
        if: cog
        then: {field: "${classes}", title: COG class, missing: "#d5d8dc"}
        else: {field: strand, title: CDS strand}
      layers: 2
      height: 0.15
    - if: genome.rna_genes
      type: highlight
      name: RNA genes
      data: ${genome.path}
      filter: type in ["tRNA", "rRNA", "tmRNA"]
      color: {field: type, title: RNA gene}
      height: 0.05
    - *gc_content
    - *gc_skew
