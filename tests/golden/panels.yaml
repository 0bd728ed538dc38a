figure: {width: 100mm}
ideograms: {sectors: [{name: chromosome, length: 9000}, {name: plasmid, length: 900}], circular: true, separate: true}
tracks: [{type: tile, data: {rows: [{chrom: chromosome, start: 0, end: 2000}, {chrom: plasmid, start: 0, end: 300}]}}]
annotations: [{text: Origin, to: {chrom: plasmid, position: 150, track: track1}, panel: plasmid, dash: dotted}]
