figure: {center: Made-up association study}
ideograms: {genome: hg38, hide: chrY, ticks: false}
tracks:
  - type: scatter
    name: −log₁₀ *P*
    data: data/made-up.gwas.tsv.gz
    value: -log10(P)
    label: locus
    color: ["#35618f", "#9db7d1"]
    background: false
    height: 0.55
    rules:
      - {when: P < 5e-8, set: {color: "#d9412b", size: 3.2}, legend: "*P* < 5 × 10⁻⁸"}
  - {type: shapes, overlay: true, shapes: [{type: threshold, value: 7.3, color: "#d9412b", stroke_width: 0.6}]}
legend: {position: bottom}
