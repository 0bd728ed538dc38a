figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
links: [{data: data/links.txt, ribbon: true, color: gradient}]
