"""The benchmark's figure in pyCirclize, with a call for each track and sector wherever its API takes arrays."""

import sys

import matplotlib
import pandas as pd
from pycirclize import Circos, config

matplotlib.use("svg")
karyotype = pd.read_csv("karyotype.txt", sep=" ", header=None)
chromosomes, bands = karyotype[karyotype[0] == "chr"], karyotype[karyotype[0] == "band"]
tables = {
    name: pd.read_csv(f"{name}.txt", sep="\t", header=None) for name in ("scatter", "histogram", "heatmap", "line")
}
circos = Circos(dict(zip(chromosomes[2], chromosomes[5], strict=True)), space=1.2)
for sector in circos.sectors:
    rows = {name: table[table[0] == sector.name] for name, table in tables.items()}
    middle = {name: ((own[1] + own[2]) / 2).to_numpy() for name, own in rows.items()}
    values = {name: own[3].to_numpy() for name, own in rows.items()}
    ideogram = sector.add_track((96, 100))
    ideogram.axis()
    for band in bands[bands[1] == sector.name].itertuples(index=False):
        ideogram.rect(band[4], band[5], color=config.CYTOBAND_COLORMAP.get(band[6], "white"))
    ideogram.xticks_by_interval(50_000_000, label_formatter=lambda at: f"{at / 1e6:.0f}", label_size=5)
    sector.text(sector.name[3:], r=110)
    sector.add_track((82, 95)).scatter(middle["scatter"], values["scatter"], vmax=1, s=2)
    widths = (rows["histogram"][2] - rows["histogram"][1]).max()
    sector.add_track((69, 80)).bar(middle["histogram"], values["histogram"], width=widths, vmax=1)
    sector.add_track((63, 67)).heatmap(values["heatmap"], vmin=0, vmax=1, cmap="YlGnBu")
    sector.add_track((50, 61)).line(middle["line"], values["line"], vmax=1)
for link in pd.read_csv("links.txt", sep="\t", header=None).itertuples(index=False):
    circos.link_line(link[:2], link[3:5], r1=48, r2=48)
circos.savefig(f"pycirclize.{sys.argv[1] if sys.argv[1:] else 'svg'}", dpi=300, figsize=(7.09, 7.09))
