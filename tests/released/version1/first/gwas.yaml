# yaml-language-server: $schema=./circspec.schema.json
# Genome hg38 (Homo sapiens), only a guess: names and positions on 37 chromosomes fit. Also fits: hg19, hs1.
ideograms:
  genome: hg38
tracks:
  # A mark for each interval.
  - {type: tile, name: made-up.genes, data: ../gallery/data/made-up.genes.bed, label: name}
  # A Manhattan plot; `value` is -log10 of the p-value.
  - type: scatter
    name: "−log₁₀ *P*"
    data: ../gallery/data/made-up.gwas.tsv.gz
    color: ["#35618f", "#9db7d1"]
    rules: [{when: value > 7.301, set: {color: "#d9412b"}, legend: "*P* < 5 × 10⁻⁸"}]
