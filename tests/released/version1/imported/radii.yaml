# Imported from radii.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms:
  karyotype: karyotype.txt
  gap: 3.4615
  radius: {c2: 0.8, c3: 1.1}
  thickness: 40px
  bands: false
  labels: false
  ticks: false

tracks:
  - {type: histogram, data: values.txt, r0: 1.02, r1: {share: 1.02, px: 80}, color: red, nice: false, extend: true}
  - type: scatter
    data: values.txt
    r0: {share: 0.7, px: -48}
    r1: {share: 0.9, px: -36}
    color: green
    size: 10
    nice: false

links:
  - data: links.txt
    radius: {share: 0.6, px: -54}
    bend_radius: 0
    crest: 0.5
    purity: 0.75
    opacity: 1
    color: black
    stroke_width: 4
    rules:
      - {when: chrom2 == "c3", set: {color: blue, radius2: {expr: '"2.5r-2r-5p"'}}}

legend: false
