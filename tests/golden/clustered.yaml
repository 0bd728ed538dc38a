figure: {size: 300}
ideograms:
  table: {rows: [{id: p, x: 1, y: 2, z: 9}, {id: q, x: 8, y: 2, z: 1}, {id: r, x: 2, y: 1, z: 7}, {id: s, x: 7, y: 4, z: 0},
                 {id: t, x: 1, y: 4, z: 8}]}
  cluster: {k: 2}
tracks: [{type: heatmap, transform: [{zscore: true}]}, {type: tree, tips: true}]
