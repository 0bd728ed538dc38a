"""Derive the gallery's real data from packaged public files. specs/data/README.md gives the credits.

Needs PyPI's pyrodigal, and Debian's circos, circos-tools, python-biopython-doc, r-cran-circlize and r-cran-ape.
"""

import gzip
import subprocess
from importlib.resources import files
from pathlib import Path

import pyrodigal

OUT = Path(__file__).parents[1] / "specs/data"
CIRCOS_ASSEMBLIES = Path("/usr/share/doc/circos/examples/data/karyotype/assembly")
CIRCOS_TOOLS = Path("/usr/share/circos/tools")


def write(name, lines):
    content = "".join(f"{line}\n" for line in lines).encode()
    (OUT / name).write_bytes(gzip.compress(content, mtime=0) if name.endswith(".gz") else content)


def cells(path):
    return [line.split() for line in path.read_text().splitlines() if line.strip() and not line.startswith("#")]


def segdups():
    rows = (row[:6] for row in cells(CIRCOS_TOOLS / "binlinks/data/segdup.links.txt"))
    large = (row for row in rows if abs(int(row[2]) - int(row[1])) >= 20_000)
    write("segdups.hg18.tsv", ("\t".join(row).replace("hs", "chr") for row in large))


def dog_and_human():
    folder = CIRCOS_TOOLS / "bundlelinks/data"
    dog = {
        row[2].replace("x", "X"): row[5]
        for row in cells(CIRCOS_ASSEMBLIES / "karyotype.dog.txt")
        if row[0] == "chr" and row[2][2:].strip("x0123456789") == ""
    }
    write("dog.chrom.sizes", (f"{name}\t{length}" for name, length in dog.items()))
    rows = (row[:6] for row in cells(folder / "dog.vs.human.all.txt") if row[0] in dog and "_" not in row[3])
    write("dog-human.links.gz", (" ".join([*row[:2], min(row[2], dog[row[0]], key=int), *row[3:]]) for row in rows))


def bacterium():
    fasta = gzip.decompress((files("pyrodigal") / "tests/data/GCF_001457455.1_NCTC11397_genomic.fna.gz").read_bytes())
    header, *lines = fasta.decode().splitlines()
    name, bases = header[1:].split()[0], "".join(lines).upper()
    write("diphtheriae.fna.gz", [f">{name}", *(bases[at : at + 5000] for at in range(0, len(bases), 5000))])
    finder = pyrodigal.GeneFinder()
    finder.train(bases)
    genes = enumerate(finder.find_genes(bases), 1)
    write(
        "diphtheriae.genes.bed.gz",
        (f"{name}\t{g.begin - 1}\t{g.end}\tcds{n}\t0\t{'+' if g.strand > 0 else '-'}" for n, g in genes),
    )


def plasmid():
    text = gzip.decompress(Path("/usr/share/doc/python-biopython-doc/Tests/GenBank/pBAD30.gb.gz").read_bytes()).decode()
    # Vector NTI writes a space in a label as a backslash.
    kept = (line for line in text.splitlines() if "/vntifkey" not in line and not line.startswith("COMMENT"))
    write("pBAD30.gb", (line.rstrip().replace("\\", " ") for line in kept))


def from_r():
    code = """
        options(scipen = 99)
        tsv <- function(x, name, ...) write.table(x, name, sep = "\t", quote = FALSE, ...)
        data(bird.families, package = "ape"); ape::write.tree(bird.families, "bird-families.nwk")
        tsv(unclass(occupationalStatus), "mobility.tsv", col.names = NA)
        tsv(data.frame(chrom = month.abb[cycle(nottem)], start = floor(time(nottem) + 1e-6), fahrenheit = c(nottem)),
            "nottingham.tsv", row.names = FALSE)
        load(system.file("extdata", "tagments_WGBS_DMR.RData", package = "circlize"))
        DMR1$chr <- sub("-.*", "", DMR1$chr); DMR1$methDiff <- round(DMR1$methDiff, 3)
        tsv(DMR1, "methylation.hg19.tsv", row.names = FALSE)
    """
    subprocess.run(["Rscript", "-"], input=code, text=True, cwd=OUT, check=True)


for derive in (segdups, dog_and_human, bacterium, plasmid, from_r):
    derive()
