figure: {title: The *MYC* locus within chromosome 8, subtitle: Made-up signal and contacts}
ideograms:
  genome: hg38
  show: chr8
  zoom: [{region: "chr8:126.5Mb-129Mb", scale: 60}]
  labels: false
tracks:
  - {type: text, side: outside, data: data/made-up.genes.bed, filter: name == "MYC", italic: true, font_size: 11}
  - {id: signal, type: area, name: Signal, data: data/made-up.signal.bedgraph, height: 0.25}
  - {type: highlight, name: Enlarged 60 times, overlay: signal, color: "#e6a81726",
     data: {rows: [{chrom: chr8, start: 126.5Mb, end: 129Mb}]}}
links:
  - {data: data/made-up.loops.tsv, color: "#882255", stroke_width: {field: reads, range: [1, 6], title: Read pairs}}
