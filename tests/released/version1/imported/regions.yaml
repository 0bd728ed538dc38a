# Imported from regions.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms:
  karyotype: karyotype.txt
  show: [c4:100000-299999, c1:500000-1000000, c2:400000-800000, c2:0-199999, c3, c1:0-299999]
  reverse: [c1:500000-1000000, c2:400000-800000, c2:0-199999]
  direction: counterclockwise
  gap: 8.1164
  gap_after: {c1:500000-1000000: 5.4982, c2:400000-800000: 2.6182, c2:0-199999: 5.4982, c3: 2.88}
  scale: {c1:0-299999: 2}
  thickness: 40px
  break_marks: false
  bands: false
  labels: false
  ticks: false

tracks:
  - {type: scatter, data: values.txt, r0: 0.672, r1: 0.7584, color: blue, size: 14, nice: false}

legend: false
