summary: Genes by class and strand with their names, the control region, GC content and skew
takes: GenBank, EMBL, or GFF3 or BED with FASTA
rank: 22
files:
  genome: *genome
  bases: *bases
sectors: [genome, bases]
needs: genome
says: [*no_bases, *only_genes]
when: coalesce(genome.molecule, bases.molecule) == "mitochondrion" and genome.sequences <= 12
let:
  are_apart: genome.organisms > 1 or genome.circular > 1
  has_types: genome.format != "bed"
spec:
  figure: {columns: {if: are_apart, then: 2}}
  ideograms:
    separate: {if: are_apart, then: true}
    circular: {if: "not coalesce(bases.circular, genome.circular) and genome.sequences == 1", then: true}
    thickness: 2px
    color: "#3c424a"
  tracks:
    - if: genome.genes
      note: The plus strand is outside the minus strand. A name is on its gene if it fits, and else outside the circle.
      type: genes
      name: Genes
      data: ${genome.path}
      filter: {if: has_types, then: gene_kind or type == "D-loop"}
      label:
        if: genome.genes > 60
        then: gene_label if gene_label != "hypothetical protein" else null
        else: {if: has_types, then: "coalesce(gene_label, type)", else: gene_label}
      color: {field: 'coalesce(gene_class, "control region")', title: Gene class}
      stroke: "#222222"
      stroke_width: 0.4
    - *gc_content
    - <<: *gc_skew
      note: GC skew is (G - C) / (G + C). It is drawn around its mean, which is far from zero in many animals.
      baseline: mean
      rules: [{when: value < mean(value), set: {color: "#7b4fa3"}}]
