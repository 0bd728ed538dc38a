# Imported from parts.conf by `circspec import`.

figure: {theme: circos, size: 2500, radius: 1000}

ideograms:
  karyotype: karyotype.txt
  show: [c1:0-399999, c1:500000-999999, c2, c3, c4]
  gap: 3.4609
  gap_after: {c1:0-399999: 0.0346, c1:500000-999999: 3.4955}
  thickness: 40px
  color: {c1: dgreen, c1:500000-999999: '#ff8800'}
  break_marks: false
  bands: false
  labels: false
  ticks: false

tracks:
  - {type: connector, data: reaching.txt, r0: 0.672, r1: 0.72, row_options: {r1: r1}, color: black, stroke_width: 3}
  - {type: shapes, r0: 0.432, r1: 0.624, background: [{color: vvlblue, max: 60%}], shapes: []}
  - type: histogram
    data: patchy.txt
    r0: 0.432
    r1: 0.624
    color: grey
    min: 0
    max: 10
    extend: true
    rules:
      - when: file_strand == "minus"
        set:
          color:
            expr: '"set1-9-qual-" + text(int(1 + (coalesce(number(extract(extract(name, "(\d)(\d)"), "^[-+.0-9eE]+")), 0) + coalesce(number(extract(extract(name, "(\d)(\d)", 2), "^[-+.0-9eE]+")), 0)) / 2))'
    grid: {step: 25%, color: red, stroke_width: 2}
    empty_cells: false

legend: false
