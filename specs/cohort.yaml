figure: {title: Copy number in 14 tumours, subtitle: Made-up data}
ideograms: {genome: hg38, hide: chrY}
tracks:
  - {type: heatmap, name: Tumours, data: &cohort data/made-up.cohort.seg.gz, series: sample, min: -1, max: 1, color: {title: log₂ ratio}}
  - type: histogram
    name: Mean
    data: *cohort
    transform: [{bin: 5Mb, op: mean}]
    rules:
      - {when: value > 0, set: {color: "#b2182b"}}
      - {when: value < 0, set: {color: "#2166ac"}}
