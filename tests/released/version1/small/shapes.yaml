figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
tracks:
  - type: shapes
    height: 0.5
    shapes:
      - {type: rect, chrom: a, start: 5, end: 25, value: 1, value2: 3, color: gold}
      - {type: threshold, value: 2}
      - {type: arrow, chrom: a, start: 70, end: 40, value: 0, value2: 4}
      - {type: segment, chrom: b, start: 5, end: 55, value: 4, value2: 3}
      - {type: text, chrom: b, value: 1, label: "*Here*"}
      - {type: point, chrom: a, start: 85, value: 3}
