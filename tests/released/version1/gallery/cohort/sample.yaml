# One sample's figure: circspec build sample.yaml --samples samples.csv -o 'figures/${sample}.svg'
extends: house.yaml
params: {sample: P01}
figure: {center: "${sample}"}
ideograms: {genome: hg38, hide: chrY, ticks: false}
tracks:
  - type: histogram
    data: ../data/made-up.cohort.seg.gz
    filter: sample == "${sample}"
    min: -1
    max: 1
