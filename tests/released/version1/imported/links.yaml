# Imported from links.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms: {karyotype: karyotype.txt, gap: 3.4615, thickness: 40px, bands: false, labels: false, ticks: false}

links:
  - data: links.txt
    radius: 0.912
    bend_radius: 0.192
    crest: 0.5
    purity: 0.75
    opacity: 1
    color: black
    stroke_width: 4
    rules:
      - when: chrom == "c1" and chrom2 == "c2" or chrom2 == "c1" and chrom == "c2"
        set: {color: {expr: 'lower("chr" + substring(chrom2, 1))'}, stroke_width: 8, z: 5}
        stop: true
      - {when: intra, set: {color: red, bend_radius: 0.672, crest: 1}, stop: true}
      - {when: not size + 1 > 20000, stop: true}
      - {when: size + 1 > 20000, set: {color: green}}
      - {when: chrom == "c3" or kind == "b", set: {color: blue, purity: 0.2}}
  - data: links.txt
    radius: 0.288
    bend_radius: 0
    purity: 0
    opacity: 1
    transform: [{filter: row() < 5}]
    color: orange
    stroke_width: 4

legend: false
