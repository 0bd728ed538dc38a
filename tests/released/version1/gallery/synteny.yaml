figure: {title: Dog and human synteny}
ideograms:
  groups:
    - {name: "*Homo sapiens*", genome: hg18}
    - {name: "*Canis familiaris*", karyotype: data/dog.chrom.sizes, color: "#b9c0c9"}
  hide: chrY
  bands: false
  ticks: false
  labels: {font_size: 8, facing: radial}
links:
  - data: data/dog-human.links.gz
    transform: [{bundle: 3Mb, min_count: 12}]
    ribbon: true
    twist: never
    color: target
