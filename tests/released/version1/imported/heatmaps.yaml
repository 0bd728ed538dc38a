# Imported from heatmaps.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

colors: {mine: '10,120,200', alias: dred}

ideograms: {karyotype: karyotype.txt, gap: 3.4615, thickness: 40px, bands: false, labels: false, ticks: false}

tracks:
  - each:
      r0: [0.872, 0.8144, 0.7568]
      r1: [0.912, 0.8544, 0.7968]
      color:
        - reds-5-seq
        - greens-9-seq
        - {range: [set1-4-qual-1, set1-4-qual-2, set1-4-qual-3, set1-4-qual-4], stepped: true}
    type: heatmap
    data: values.txt
    r0: '${r0}'
    r1: '${r1}'
    color: '${color}'
  - type: heatmap
    data: values.txt
    r0: 0.48
    r1: 0.528
    min: -0.5
    color: {range: [alias, mine, yellow, black, white], stepped: true}
  - each:
      r0: [0.384, 0.288, 0.192]
      r1: [0.432, 0.336, 0.24]
      color:
        - field: (value - min(value)) / max(max(value) - min(value), 1e-300)
          scale: threshold
          domain: [0.0204081633, 0.0816326531, 0.183673469, 0.326530612, 0.510204082, 0.734693878]
          scheme: blues-7-seq-rev
        - {scale: threshold, domain: [-0.6, 0, 0.6], range: [red, white, blue, green]}
        - {range: [hue000, hue040, hue080, hue120, hue160, hue200], stepped: true}
    type: heatmap
    data: values.txt
    r0: '${r0}'
    r1: '${r1}'
    color: '${color}'

legend: false
