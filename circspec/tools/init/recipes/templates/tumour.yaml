summary: Allele fractions, indels, copy number, structural variants and drivers; a panel for each sample of a cohort
takes: Somatic VCF or MAF; PURPLE, ASCAT, FACETS or CNVkit segments; structural VCF or BEDPE; a table of drivers
rank: 50
files:
  small:
    what: small variants
    when: small > 0 and small >= structural and not matches(name, "(?i)germline")
    prefer: somatic + 2 * (substitutions > 0)
    columns: {fraction: allele_fraction, gene: Hugo_Symbol|name}
    panels: true
  # Strelka and others write the indels of a sample to a file of their own.
  indels: {what: indels, when: 'indels > structural and not substitutions and samples <= 2 and not matches(name, "(?i)germline")', many: true}
  copies:
    what: copy numbers
    # Control-FREEC lists only the segments that have changed, so they do not show the ploidy.
    when: kind == "copy number" and samples <= 1 and format != "control-freec" and not matches(name, "(?i)germline|\.cnr|\.cnn")
    prefer: 2 * (not is_missing(minor)) - matches(name, "(?i)gene|segment\.tsv")
    columns: {minor: minor_copies}
  svs:
    what: structural variants
    when: structural > small and not matches(name, "(?i)germline")
    prefer: somatic
  drivers:
    what: driver genes
    when: kind == "table" and gene and height <= 200 and not matches(name, "(?i)germline")
    prefer: matches(name, "(?i)driver")
    columns: {gene: gene|gene.?(name|symbol)|hugo.?symbol|symbol}
sectors: [small, copies, svs]
whole_genome: true
needs: small or copies or svs
when: small.somatic or svs.somatic or (copies and (small or svs or not copies.is_log_ratio))
says:
  - {if: small.failed_calls and is_whole, then: "${small.failed_calls.text} small variants are left out, because they did not pass the caller's filters."}
  - {if: small.substitutions and indels.highest.failed_calls, then: "Indels that did not pass the caller's filters are left out."}
  - {if: svs.failed_calls, then: "${svs.failed_calls.text} records of structural variants are left out, because they did not pass the caller's filters."}
let:
  is_cohort: 1 < small.samples <= 24 and not (copies or svs)
  is_pooled: small.samples > 1 and not is_cohort
  has_genes: small.format == "mutation-maf" and small.gene
  pooled: >-
    "Mutations of " + small.samples + " samples" + ("; a number in brackets counts those in a gene" if has_genes else "")
  is_whole: not is_cohort and not is_pooled
  has_fractions: is_whole and small.fraction and (copies or svs)
  top: max(6, 2 * copies.ploidy + 2)
  sample: coalesce(small.sample, copies.sample, svs.sample)
  passed: "' and FILTER == \"PASS\"' if small.failed_calls else ''"
spec:
  figure:
    title: ${sample}
    subtitle:
      if: svs.has_lengths and svs.assembly and figure.genome and svs.assembly != figure.genome
      then: "Warning: the structural variants are on ${svs.assembly}, and the rest is on ${figure.genome}"
      else: {if: is_pooled, then: "${pooled}", else: {if: svs.samples > 1, then: "${svs.samples.text} samples"}}
  ideograms: {ticks: false}
  legend: {if: is_cohort, rings: key}
  panels: [{if: is_cohort, each: {sample: "$${small.samples}"}, title: "$${sample}"}]
  tracks:
    - if: drivers
      type: text
      side: outside
      data: ${drivers.path}
      transform: [{locate: "${drivers.gene}"}]
      label: ${drivers.gene}
      italic: true
    - if: has_genes and is_whole and small.rows <= 60 and not drivers
      type: text
      side: outside
      data: ${small.path}
      label: ${small.gene}
      italic: true
    - if: small.substitutions and has_fractions
      type: scatter
      name: Allele fraction
      data: ${small.path}
      filter: substitution and allele_fraction >= 0${passed}
      value: allele_fraction
      min: 0
      max: 1
      color: &classes {field: substitution, title: Substitution}
      height: 0.2
    - if: small.substitutions and not has_fractions and not is_pooled
      note: This rainfall plot shows log10 of the distance to the previous substitution, so clusters are low.
      type: scatter
      name: Distance (log₁₀ bp)
      size: {if: is_cohort and small.rows > 1500 * small.samples, then: 1.3}
      data: ${small.path}
      filter: {if: is_cohort, then: "substitution and sample == $${sample.quoted}", else: "substitution${passed}"}
      transform: [{rainfall: true}]
      color: *classes
      height: {if: copies or svs, then: 0.2, else: 0.45}
    - for: indels
      if: small.substitutions
      type: highlight
      name: {if: indels > 1 or small.indels, then: "${indels.label}", else: Indels}
      data: ${indels.path}
      filter: {if: indels.failed_calls, then: FILTER == "PASS"}
      color: "#c77c11"
      height: 0.035
    - if: small.highest.indels and is_whole
      type: highlight
      name: Indels
      data: ${small.path}
      filter: {if: small.format == "mutation-maf", then: 'type in ["INS", "DEL"]', else: 'type == "INDEL"${passed}'}
      color: "#c77c11"
      height: 0.035
    - if: is_pooled and has_genes
      note: There are too many samples for a panel each, so the most often mutated genes are named.
      type: text
      side: outside
      data: ${small.path}
      filter: name
      transform: [{aggregate: {n: count()}, by: [chrom, name]}, {top: 25}]
      label: name + " (" + n + ")"
      italic: true
    - if: is_pooled
      type: histogram
      name: Mutations
      data: ${small.path}
      transform: [{bin: auto, op: count}]
      height: 0.3
    - if: copies and not copies.is_log_ratio
      note: Copy number is drawn around the ploidy, which is ${copies.ploidy}.
      type: histogram
      name: Copy number
      data: ${copies.path}
      baseline: ploidy
      min: 0
      max: ${top}
      color: {field: '"gain" if value > ploidy + 0.5 else "loss" if value < ploidy - 0.5 else "neutral"', title: Copy number, range: {gain: "#b2182b", neutral: "#8d949e", loss: "#2166ac"}}
    - if: copies.is_log_ratio
      type: histogram
      name: Copy ratio (log₂)
      data: ${copies.path}
      min: -2
      max: 2
      color: {field: '"gain" if value > 0.2 else "loss" if value < -0.2 else "neutral"', title: Copy number, range: {gain: "#b2182b", neutral: "#8d949e", loss: "#2166ac"}}
    - if: copies.minor
      type: histogram
      name: Minor allele
      data: ${copies.path}
      value: minor_copies
      baseline: 1
      min: 0
      max: 3
      height: 0.09
      rules: [{when: value < 0.5, set: {color: "#e8861c"}, legend: Loss of heterozygosity}]
  links:
    - if: svs
      data: ${svs.path}
      filter: {if: svs.failed_calls, then: FILTER == "PASS"}
      color: {field: sv_class, title: Structural variant}
