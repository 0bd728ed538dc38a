# Imported from ribbons.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms:
  karyotype: karyotype.txt
  reverse: [c3]
  gap: 3.4615
  thickness: 40px
  bands: false
  labels: false
  ticks: false

links:
  - data: links.txt
    ribbon: true
    twist: literal
    radius: 0.9408
    bend_radius: 0
    crest: 0.5
    purity: 0.75
    opacity: 1
    color: lblue
    stroke: black
    stroke_width: 3
    rules:
      - {when: inverted, set: {color: lred}}
  - data: links.txt
    ribbon: true
    twist: never
    radius: 0.48
    bend_radius: 0
    opacity: 1
    color: lgreen
    stroke: black
    stroke_width: 3

legend: false
