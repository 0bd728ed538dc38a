figure: {size: 300}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
links: [{data: data/links.txt, arrow: true}]
