# Imported from ideograms.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms:
  karyotype: karyotype.txt
  show: [c3, c1, c4, c2]
  reverse: [c2]
  start_angle: 30
  gap: 3.3028
  gap_after: {c3: 19.8165}
  thickness: 40px
  color: {c3: orange, c4: orange, c2: dgreen}
  stroke: dgrey
  stroke_width: 3
  bands: {opacity: 0.5, pinch: false, stroke: dgrey, stroke_width: 2}
  labels:
    radius: 1.16395
    centered: true
    facing: tangential
    font_size: 39
    rename: {c3: C3, c1: C1, c4: C4, c2: C2}
  ticks: false

legend: false
