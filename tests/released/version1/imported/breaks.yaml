# Imported from breaks.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms:
  karyotype: karyotype.txt
  show: [c4:100000-299999, c1:500000-1000000, c2:0-199999, c2:400000-800000, c3, c1:0-299999]
  gap: 2.9225
  gap_after: {c4: 8.2362, c2:0-199999: 2.6568, c1:0-299999: 8.2362}
  scale: {c1:0-299999: 2}
  thickness: 40px
  break_marks: {shape: bar, thickness: 80px, stroke: black, stroke_width: 4}
  bands: false
  labels: false
  ticks: false

legend: false
