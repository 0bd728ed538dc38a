summary: A Manhattan ring for each trait, with its threshold, lead variants and marker density; or traits by locus
takes: Association results, and perhaps genes; or a table of loci with their traits, and one of the traits
rank: 52
files:
  results: {what: association results, when: kind == "associations", many: true, columns: {marker: name, trait: trait|phenotype, gene: gene|nearest.?gene|mapped.?gene}}
  genes: {what: genes, when: kind == "annotation" and genes, lies_on: results}
  loci:
    what: loci with their traits
    when: kind == "intervals" and trait and distinct_trait <= 300 and rows <= 20000
    columns: {trait: trait|phenotype|disease, gene: gene|nearest.?gene|mapped.?gene, category: category|group|domain}
  traits: {what: a table of traits, when: has_one_row_each, shares: [loci], columns: {category: category|group|domain}}
  lengths: {what: the chromosomes, when: kind == "lengths"}
sectors: [lengths, results, loci]
needs: results or loci
says: [{if: results.distinct_trait > 25, then: "All ${results.distinct_trait.text} traits are in one ring."}]
let:
  is_wide: results.format == "gwas-traits"
  count: results.trait_names if is_wide else results
  line: round(-log10(results.significance), 2)
  top: ceil(max(results.highest.top, line) * 1.05)
  category: coalesce(traits.category, loci.category, loci.trait)
  has_genes: genes or (figure.genome in ["hg19", "hg38"] and figure.is_certain)
spec:
  figure: {center: {if: 1 < count <= 5, then: −log₁₀ *P*}}
  ideograms: {ticks: {if: figure.length > 50Mb and figure.sequences > 3, then: false}}
  tracks:
    - if: results and results.highest.top > line and (has_genes or results.gene or results.marker)
      note: The lead variant of each of the strongest loci is named.
      type: text
      side: outside
      data: ${results.all}
      value: ${results.best_value}
      filter: value > ${line}
      transform: [{lead: 1Mb}, {top: 60}, {if: has_genes, nearest_gene: true, in: "${genes.path}"}]
      label: {if: has_genes, then: nearest_gene, else: {if: results.gene, then: "${results.gene}", else: name}}
      italic: {if: has_genes or results.gene, then: true}
    - if: results
      type: heatmap
      name: {if: results > 1, then: Markers of the first file, else: Markers}
      data: ${results.path}
      transform: [{bin: auto, op: count}]
      color: {scheme: YlGnBu, title: Markers in a bin}
      height: 0.035
    - if: is_wide and count <= 5
      note: Each ring shows -log10 of the p-values of one trait.
      type: scatter
      id: trait
      each: ${results.trait_names}
      name: $${item}
      data: {path: "${results.path}", format: gwas-traits}
      filter: series == $${item.quoted} and value >= 0
      max: ${top}
      scale: &scale {if: results.highest.top > 40, then: sqrt}
      color: {field: chrom, range: ["#35618f", "#9db7d1"], legend: false}
      rules: &significant
        - {when: "value > ${line}", set: {color: "#d9412b", size: 3.5}, legend: "*P* < ${results.significance_text}"}
    - if: not is_wide and count <= 5
      for: results
      note: Each ring shows -log10 of the p-values of one trait.
      type: scatter
      id: trait-${results.number}
      name: {if: count > 1, then: "${results.label}", else: −log₁₀ *P*}
      data: ${results.path}
      filter: value >= 0
      color: {if: 1 < results.distinct_trait <= 25, then: {field: "${results.trait}", title: Trait}, else: ["#35618f", "#9db7d1"]}
      size: {if: results.rows < 2000, then: 4}
      max: ${top}
      scale: *scale
      rules: {if: not 1 < results.distinct_trait <= 25, then: *significant}
      height: {if: count == 1, then: 0.45}
    - if: 0 < count <= 5
      type: shapes
      each: {if: count > 1, then: "${count.numbered}"}
      overlay: {if: count > 1, then: "trait-$${item}", else: true}
      shapes: [{type: threshold, value: "${line}", color: "#d9412b"}]
    - if: count > 5
      note: Each ring is one trait. The colour is the highest -log10 of a p-value in each bin.
      type: heatmap
      name: −log₁₀ *P*
      data: {if: is_wide, then: {path: "${results.path}", format: gwas-traits}, else: "${results.all}"}
      series: {if: not is_wide, then: file}
      transform: [{bin: auto, op: max}]
    - if: loci.gene
      note: If not all the names fit, those with most traits are kept.
      type: text
      side: outside
      data: ${loci.path}
      transform: [{aggregate: {n: count()}, by: [chrom, "${loci.gene}"]}, {top: 120}]
      label: ${loci.gene}
      italic: true
    - if: loci
      note: Each circle of points is one trait.
      type: scatter
      data: ${loci.path}
      transform: [{if: traits, join: "${traits.path}", by: {"${traits.other_key}": "${traits.key}"}}]
      value: ${loci.trait}
      color: {field: "${category}", range: "${traits.colors}"}
      height: {if: not results, then: 0.7}
