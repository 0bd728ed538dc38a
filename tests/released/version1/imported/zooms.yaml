# Imported from zooms.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms:
  karyotype: karyotype.txt
  gap: 4.6528
  gap_after: {c1: 4.6531, c2: 4.654}
  scale: {c2: 0.34363, c3: 0.484376, c4: 0.726563}
  zoom:
    - {region: c1:500000-800000, scale: 0.25}
    - {region: c2:0-33332, scale: 1.75}
    - {region: c2:33332-66666, scale: 2.5}
    - {region: c2:66666-100000, scale: 3.25}
    - {region: c2:100000-200000, scale: 4}
    - {region: c2:200000-233333, scale: 3.25}
    - {region: c2:233333-266667, scale: 2.5}
    - {region: c2:266667-300001, scale: 1.75}
  thickness: 40px
  bands: false
  labels: false
  ticks: false

tracks:
  - {type: heatmap, data: values.txt, r0: 0.672, r1: 0.864, color: spectral-11-div}

legend: false
