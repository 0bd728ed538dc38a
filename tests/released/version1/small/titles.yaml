figure: {size: 300, title: A *title*, subtitle: And more, center: In the middle}
ideograms: {karyotype: data/karyotype.txt, ticks: false}
