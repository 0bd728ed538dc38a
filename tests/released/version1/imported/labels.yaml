# Imported from labels.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms: {karyotype: karyotype.txt, gap: 3.4615, thickness: 40px, bands: false, labels: false, ticks: false}

tracks:
  - type: text
    data: labels.txt
    r0: 0.576
    r1: 0.912
    color: black
    font_size: 31.2
    orientation: out
    stack: {gap: 0}
    leaders: false
    rules:
      - {when: 'matches(name, "1$")', set: {color: red, label: {expr: upper(name)}}, stop: true}
      - {when: chrom == "c4", set: {show: false}}

legend: false
