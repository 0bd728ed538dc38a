# Imported from tiles.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms: {karyotype: karyotype.txt, gap: 3.4615, thickness: 40px, bands: false, labels: false, ticks: false}

tracks:
  - type: tile
    data: tiles.txt
    r0: 0.768
    r1: 0.9408
    color: blue
    thickness: 16px
    lane_gap: 6
    layers: 3
    excess: hide
    clearance: 4001
  - type: tile
    data: tiles.txt
    r0: 0.576
    r1: 0.7488
    color: green
    thickness: 16px
    lane_gap: 6
    layers: 2
    excess: first
    clearance: 4001
    orientation: in
  - type: tile
    data: tiles.txt
    r0: 0.3456
    r1: 0.5568
    color: orange
    thickness: 16px
    lane_gap: 6
    layers: 4
    excess: hide
    clearance: 4001
    orientation: center
  - type: connector
    data: connectors.txt
    r0: 0.16128
    r1: 0.29952
    transform:
      - compute:
          width: size + 12
          low: max(mid - width / 2, 0)
          turned: start > end
          start: low + width if turned else low
          end: low if turned else low + width
    color: black
    stroke_width: 4
    stub: [0.125, 0.375]

legend: false
