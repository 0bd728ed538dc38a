figure: {title: Segmental duplications of 20 kb or more}
ideograms: {genome: hg18}
tracks:
  - {type: histogram, name: Per 5 Mb, data: data/segdups.hg18.tsv, transform: [{link_density: 5Mb}], scale: sqrt}
links:
  - {data: data/segdups.hg18.tsv, color: source, opacity: 0.5}
