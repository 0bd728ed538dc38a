# A lab's house style, which other specs extend.
figure: {size: 90mm, font_size: 8}
colors: {gain: "#b2182b", loss: "#2166ac"}
rules:
  - {when: value > 0.25, set: {color: gain}}
  - {when: value < -0.25, set: {color: loss}}
