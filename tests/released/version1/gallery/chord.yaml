figure: {title: "From father's to son's occupational status", subtitle: "3,498 British men; 1 is the highest status"}
links:
  - {type: chord, data: data/mobility.tsv, arrow: true}
