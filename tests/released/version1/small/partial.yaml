figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false, span: 180, start_angle: 90, direction: counterclockwise}
tracks:
  - {type: area, data: data/values.txt, name: Area}
