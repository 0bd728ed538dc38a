figure: {center: "Air temperature at Nottingham,\nby month and year\nfrom 1920 to 1939", theme: dark}
ideograms: {ticks: false, thickness: 0, padding: 1}
tracks:
  - type: lollipop
    name: °C
    data: &months data/nottingham.tsv
    value: &celsius (fahrenheit - 32) / 1.8
    color: {scheme: coolwarm, mid: 9.5, title: °C}
    height: 0.3
  - {type: violin, name: Spread, data: *months, value: *celsius, color: "#8fa5c2", width: 0.25, height: 0.25}
