"""Derive the built-in genomes, and the lengths in Circos's other karyotypes, from packaged copies of public tables.

Needs PyPI's bioframe and Debian's r-cran-circlize and circos.
"""

import csv
import io
import json
import subprocess
from importlib.metadata import distribution
from pathlib import Path

OUT = Path(__file__).parents[1] / "circspec/genome/builtin"
BIOFRAME = Path(str(distribution("bioframe").locate_file("bioframe/io/data")))
CIRCOS_KARYOTYPES = Path("/usr/share/doc/circos/examples/data/karyotype")


def tsv(text):
    return list(csv.reader(io.StringIO(text), delimiter="\t"))


def bioframe_sequences(name):
    rows = tsv((BIOFRAME / f"{name}.seqinfo.tsv").read_text())[1:]
    return [[row[0], int(row[1]), row[5].split(",")] for row in rows if row[2] == "assembled"]


def bioframe_bands(name):
    return tsv((BIOFRAME / f"{name}.cytoband.tsv").read_text())[1:]


def circlize_table(file, name):
    code = f'x <- readRDS(system.file("extdata", "{file}", package = "circlize"))[["{name}"]]; '
    code += 'options(scipen = 99); write.table(x, quote = FALSE, sep = "\\t", row.names = FALSE, col.names = FALSE)'
    return tsv(subprocess.run(["Rscript", "-e", code], capture_output=True, text=True, check=True).stdout)


def circlize_sequences(genome, autosomes):
    lengths = dict(circlize_table("chrom_info_list.rds", genome))
    names = (f"chr{name}" for name in [*range(1, autosomes + 1), "X", "Y", "M"])
    return [[name, int(lengths[name]), []] for name in names if name in lengths]


def tair10_sequences():
    lines = (CIRCOS_KARYOTYPES / "karyotype.arabidopsis.tair10.txt").read_text().splitlines()
    lengths = [int(line.split()[5]) for line in lines]
    lengths[0] = 30_427_671  # Circos's table swaps the last two digits
    accessions = ["NC_003070.9", "NC_003071.7", "NC_003074.8", "NC_003075.7", "NC_003076.8"]
    nuclear = [[f"Chr{i + 1}", length, [accessions[i]]] for i, length in enumerate(lengths)]
    return [*nuclear, ["ChrM", 366_924, ["NC_001284.2"]], ["ChrC", 154_478, ["Pt", "NC_000932.1"]]]


def stock_lengths(name):
    """By each chromosome's name without the two letters of its species."""
    rows = map(str.split, (CIRCOS_KARYOTYPES / f"karyotype.{name}.txt").read_text().splitlines())
    return {row[2][2:]: int(row[5]) for row in rows if row[:1] == ["chr"]}


def write(name, sequences, bands=()):
    lines = []
    for chrom, length, aliases in sequences:
        own = [[int(start), int(end), band, stain] for on, start, end, band, stain in bands if on == chrom and band]
        assert not own or own[-1][1] == length, (name, chrom)
        entry = {"name": chrom, "length": length, "aliases": [*filter(None, aliases)], "bands": own}
        lines.append(json.dumps(entry, separators=(",", ":")))
    (OUT / f"{name}.json").write_text("[\n" + ",\n".join(lines) + "\n]\n")


for genome in ("hg38", "hg19", "hs1"):
    write(genome, bioframe_sequences(genome), bioframe_bands(genome))
for genome in ("mm39", "dm6", "danRer11", "ce11", "sacCer3"):
    write(genome, bioframe_sequences(genome))
write("mm10", bioframe_sequences("mm10"), circlize_table("cytoband_list.rds", "mm10"))
for genome, autosomes in (("hg18", 22), ("hg17", 22), ("mm9", 19), ("rn4", 20)):
    write(genome, circlize_sequences(genome, autosomes), circlize_table("cytoband_list.rds", genome))
write("TAIR10", tair10_sequences())

bare = ("human.hg16", "chimp", "rm", "drosophila", "oryzasativa", "sorghum", "zeamays")
entries = ",\n".join(f'"{name}": {json.dumps(stock_lengths(name))}' for name in bare)
(OUT.parents[1] / "tools/circos/genome/stock_lengths.json").write_text(f"{{\n{entries}\n}}\n")
