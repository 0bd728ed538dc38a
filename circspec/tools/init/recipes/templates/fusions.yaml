summary: Gene fusions as links by type, with each gene named once
takes: Arriba's or STAR-Fusion's table, or a table of two human genes in each row, as two columns or as `BCR::ABL1`
rank: 51
files:
  calls: {what: gene fusions, when: kind == "fusions", many: true}
  named:
    what: named fusions with their breakpoints
    when: kind == "links" and (fusion or (gene_a and gene_b and (sign or matches(name, "(?i)fus(ion|[^a-z])"))))
    columns: &partners
      fusion: "#?fusion.?(name|genes?)?"
      gene_a: ["gene.?(name|symbol).?1|gene.?1.?(name|symbol).*", "gene.?(1|a|5p?)|(left|5.*|head|h|up).?gene"]
      gene_b: ["gene.?(name|symbol).?2|gene.?2.?(name|symbol).*", "gene.?(2|b|3p?)|(right|3.*|tail|t|dw).?gene"]
      reads: [(spanning|split|junction|supporting).?read.*, .*reads]
      sign: .*fusion.*|.*break.*|.*junction.*|.*split.*|.*spanning.*
  pairs:
    what: pairs of genes
    when: kind in ["table", "intervals"] and gene_a and gene_b and (sign or matches(name, "(?i)fus(ion|[^a-z])"))
    columns: *partners
  joined: {what: names of fusions, when: kind == "table" and fused}
sectors: [calls, named]
whole_genome: true
needs: calls or named or pairs or joined
says:
  - {if: calls.highest.rows > 60, then: "Of the genes, only the 120 with most ${support} are named."}
  - {if: named.rows > 100, then: "Of the fusions, only 100 are named: those with most reads, or else the commonest."}
let:
  by_genes: pairs and not calls and not named
  by_names: joined and not (pairs or calls or named)
  fusion: >-
    named.gene_a.column + ' + "--" + ' + named.gene_b.column if named.gene_a and named.gene_b else named.fusion.column
  support: "'reads' if calls.lowest.has_values else 'fusions'"
  has_reads: calls.lowest.has_values
spec:
  ideograms:
    genome: {if: (by_genes or by_names) and not figure.genome, then: hg38}
    ticks: false
  tracks:
    - if: calls
      note: A breakpoint between two genes names both. If not all the names fit, those with most reads are kept.
      type: text
      side: outside
      data: ${calls.all}
      transform:
        - {compute: {name: 'replace(name, "\(\d+\)", "")'}}
        - {split: name, separator: ","}
        - {aggregate: {value: {if: has_reads, then: sum(value), else: count()}}, by: [chrom, name]}
        - {if: calls.highest.rows > 60, top: 120}
      label: name
      priority: value
      italic: true
    - if: by_genes
      note: Each gene is placed by its name.
      type: text
      each: ["${pairs.gene_a}", "${pairs.gene_b}"]
      side: outside
      data: ${pairs.path}
      transform: [{locate: "$${item}"}]
      label: $${item}
      italic: true
    - if: by_names
      note: Each gene is placed by its name.
      type: text
      side: outside
      data: ${joined.path}
      transform:
        - {compute: {partner: 'replace(${joined.fused.column}, "::", "--")'}}
        - {split: partner, separator: "--"}
        - {locate: partner}
      label: partner
      italic: true
    - if: named
      type: text
      side: outside
      data: ${named.path}
      transform:
        - {compute: {fusion: "${fusion}"}}
        - {aggregate: {value: {if: named.reads, then: "sum(${named.reads.column})", else: count()}}, by: [chrom, start, fusion]}
        - {if: named.rows > 100, top: 100}
      label: fusion
      priority: value
      italic: true
  links:
    - {if: named, data: "${named.path}", color: &reach {field: '"within a chromosome" if intra else "between chromosomes"', title: Fusion}}
    - if: calls
      data: ${calls.all}
      color: {field: sv_class, title: Type}
      stroke_width: {if: has_reads, field: value, scale: sqrt, range: [0.7, 3], title: Reads}
    - if: by_genes
      data: ${pairs.path}
      transform: [{locate: ["${pairs.gene_a}", "${pairs.gene_b}"]}]
      color: *reach
      stroke_width: 1.2
    - {if: by_names, data: "${joined.path}", transform: [{locate: "${joined.fused}"}], color: *reach, stroke_width: 1.2}
