figure: {title: Differential methylation in captured regions}
ideograms: {genome: hg19, hide: [chrX, chrY], ticks: false}
tracks:
  - {type: tile, data: &dmrs data/methylation.hg19.tsv, layers: 1, color: "#444"}
nested:
  ideograms:
    show: [chr3:73.8Mb-74.33Mb, chr4:33.83Mb-34.18Mb, chr11:59.7Mb-60.1Mb, chr14:33.39Mb-33.73Mb,
      chr16:58.18Mb-58.33Mb, chr18:65.41Mb-65.77Mb, chr19:19.47Mb-19.7Mb]
  tracks:
    - type: lollipop
      name: Difference
      data: *dmrs
      value: methDiff
      min: -0.8
      max: 0.8
      height: 0.4
      rules:
        - {when: value > 0, set: {color: "#b2182b"}, legend: More methylated}
        - {when: value < 0, set: {color: "#2166ac"}, legend: Less methylated}
