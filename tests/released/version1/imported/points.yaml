# Imported from points.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms: {karyotype: karyotype.txt, gap: 3.4615, thickness: 40px, bands: false, labels: false, ticks: false}

tracks:
  - type: scatter
    data: values.txt
    r0: 0.768
    r1: 0.912
    size: 16
    stroke: black
    stroke_width: 3
    nice: false
    color: {scheme: spectral-5-div}
    rules:
      - when: abs(value) > 0.7 and not chrom == "c2"
        set: {size: {expr: 'int(remap(abs(value), 0.7, 1, 20, 40))'}}
      - {when: start < 100000, set: {color: black}}
  - type: scatter
    data: values.txt
    r0: 0.672
    r1: 0.7488
    color: purple
    shape: square
    size: 18.06
    min: -0.5
    max: 0.5
    show: {expr: '-0.5 <= value <= 0.5'}
  - type: line
    data: smooth.txt
    r0: 0.48
    r1: 0.6528
    color: dblue
    stroke_width: 4
    nice: false
    orientation: in
  - {type: area, data: smooth.txt, r0: 0.288, r1: 0.4608, color: lorange, min: -1, max: 1}

legend: false
