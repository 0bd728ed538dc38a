# Imported from highlights.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms: {karyotype: karyotype.txt, gap: 3.4615, thickness: 40px, bands: false, labels: false, ticks: false}

tracks:
  - {type: highlight, data: styled.txt, r0: 0.576, r1: 1.1, color: lgreen, stroke: black_a4, stroke_width: 0, z: -1}
  - {type: highlight, data: sparse.txt, r0: 0.96, r1: 1, color: black}
  - type: highlight
    data: sparse.txt
    r0: 0.288
    r1: 0.384
    transform:
      - compute:
          width: max(size, 29999)
          low: max(mid - width / 2, 0)
          turned: start > end
          start: low + width if turned else low
          end: low if turned else low + width
    color: red
    z: -1
  - type: highlight
    data: sparse.txt
    r0: 0.096
    r1: 0.192
    color: grey
    stroke: black
    stroke_width: 3
    rules:
      - {when: value > 5, set: {r1: {expr: 'fixed(remap(value, 5, 10, 0.2, 0.28), 6) + "r"'}, color: blue}}

legend: false
