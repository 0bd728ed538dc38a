figure: {size: 300}
ideograms: {karyotype: data/bands.txt, thickness: 0.15}
