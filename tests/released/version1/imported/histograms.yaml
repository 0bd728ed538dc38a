# Imported from histograms.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms: {karyotype: karyotype.txt, gap: 3.4615, thickness: 40px, bands: false, labels: false, ticks: false}

tracks:
  - type: histogram
    data: values.txt
    r0: 0.768
    r1: 0.9408
    color: lblue
    stroke: black
    stroke_width: 3
    min: -1
    max: 1
    extend: true
    outline: steps
    background: [{color: vvlgrey}, {color: vlgreen, min: 75%}, {color: vlred, max: -0.5}]
    grid: [{step: 0.3, origin: 0%, color: orange, stroke_width: 3}, {at: [50%], color: purple, stroke_width: 3}]
  - type: histogram
    data: sparse.txt
    r0: 0.576
    r1: 0.7488
    color: orange
    stroke: black
    stroke_width: 3
    nice: false
    orientation: in
    extend: 45kb
    outline: steps
  - type: histogram
    data: sparse.txt
    r0: 0.432
    r1: 0.5568
    color: green
    nice: false
    rules:
      - {when: value > mean(value), set: {color: dred}}
  - type: histogram
    data: stacked.txt
    r0: 0.24
    r1: 0.4128
    min: 0
    nice: false
    color: [red, blue, yellow]
    order: value

legend: false
