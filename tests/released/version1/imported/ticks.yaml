# Imported from ticks.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms:
  karyotype: karyotype.txt
  gap: 3.4615
  thickness: 40px
  bands: false
  labels: false
  ticks:
    - major: 100kb
      size: 24
      stroke_width: 4
      color: black
      format: '%d kb'
      unit_size: 1kb
      font_size: 26
      facing: radial
      label_offset: 6
      skip_labels: [first]
      grid: {r0: 0.48, r1: 0.768, color: blue, stroke_width: 3}
    - major: 20kb
      sectors: [c1:0-299999, c1:600001-1000000, c3, c4]
      size: 10
      stroke_width: 4
      color: grey
      labels: false
    - major: 0.25
      relative: sequence
      radius: 0.864
      size: 15
      stroke_width: 4
      color: red
      orientation: in
      labels: sequence
      format: '%d%%'
      font_size: 26
      facing: radial
      label_offset: 6
    - {at: [33kb], radius: 0.384, size: 30, stroke_width: 4, color: green, labels: false}
    - {at: [1], relative: sector, radius: 0.384, size: 30, stroke_width: 4, color: green, labels: false}

legend: false
