figure: {size: 300}
ideograms:
  groups: [{name: One, sectors: [{name: c, length: 5}]}, {name: '*Two*', sectors: [{name: c, length: 8}]}]
