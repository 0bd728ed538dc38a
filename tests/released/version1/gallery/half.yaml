figure: {title: Duplications among five chromosomes}
ideograms: {genome: hg18, show: [chr7, chr15, chr16, chr17, chr22], start_angle: -90, span: 180}
tracks:
  - {type: heatmap, data: &links data/segdups.hg18.tsv, transform: [{link_density: 2Mb}], color: {title: Ends per 2 Mb}}
links:
  - {data: *links, color: source}
legend: {position: bottom}
