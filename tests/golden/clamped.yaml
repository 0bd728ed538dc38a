# Made-up rows.
figure: {size: 300}
ideograms: {sectors: [{name: a, length: 60}], ticks: false}
tracks:
  - type: heatmap
    data: &rows
      rows:
        - {chrom: a, start: 0, end: 10, value: 1, kind: DUP}
        - {chrom: a, start: 10, end: 20, value: 2, kind: DEL}
        - {chrom: a, start: 20, end: 30, value: 900, kind: DUP}
        - {chrom: a, start: 30, end: 40, value: 3, kind: INV}
        - {chrom: a, start: 40, end: 50, value: 4, kind: DEL}
        - {chrom: a, start: 50, end: 60, value: 2, kind: INV}
  - {type: histogram, data: *rows, max: 5, series: kind}
  - {type: tile, data: *rows, filter: kind != "DEL", color: {field: kind}}
