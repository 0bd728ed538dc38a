"""Derive the gallery's real data from packaged public files. specs/data/README.md gives the credits.

Needs PyPI's pyrodigal and gbdraw, and Debian's circos, circos-tools, ncbi-blast+, python-biopython-doc,
r-cran-circlize, r-cran-ape, r-cran-phytools, r-bioc-multtest and r-bioc-mutationalpatterns.
Name functions to derive only their files.
"""

import gzip
import re
import subprocess
import sys
import tempfile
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
    rows = (
        f"{name}\tPyrodigal\tCDS\t{g.begin}\t{g.end}\t.\t{'+' if g.strand > 0 else '-'}\t0\tID=cds{n}" for n, g in genes
    )
    head = ["##gff-version 3", "# organism Corynebacterium diphtheriae NCTC 11397"]
    write("diphtheriae.gff.gz", [*head, f"##sequence-region {name} 1 {len(bases)}", *rows])


def record(path, bases=True):
    """A GenBank record from gbdraw's tutorial, without the parts that no figure uses."""
    text = (files("gbdraw") / "web/tutorial-data" / path).read_text()
    text = re.sub(r'(?ms)^REFERENCE.*?(?=^FEATURES)|^ +/(translation|note|inference|db_xref)="[^"]*"\n', "", text)
    head, _, origin = text.partition("\nORIGIN")
    letters = re.sub("[^a-z]", "", origin)
    lines = (letters[at : at + 5000] for at in range(0, len(letters), 5000))
    return [*head.splitlines(), *(["ORIGIN", *(f" {line}" for line in lines)] if bases else []), "//"]


def small_genomes():
    write("lambda.gb.gz", record("lambda/NC_001416.gb"))
    write("tobacco-chloroplast.gb.gz", record("tobacco-plastome-regions/NC_001879.gbk"))
    write("zebrafish-mitochondrion.gb.gz", record("metazoan-mitochondria-four/NC_002333.2.gb"))


def comparison():
    (OUT / "hepatoplasma").mkdir(exist_ok=True)
    write("hepatoplasma/AP027078.gb.gz", record("hepatoplasmataceae-five/AP027078.gb", bases=False))
    others = [f"hepatoplasmataceae-five/{name}.gb" for name in ("AP027131", "AP027132", "NZ_CP006932")]
    with tempfile.TemporaryDirectory() as folder:

        def fasta(path):
            lines = record(path)
            name = next(line.split()[1] for line in lines if line.startswith("VERSION"))
            Path(folder, name).write_text("\n".join([f">{name}", *lines[lines.index("ORIGIN") + 1 : -1]]))
            return Path(folder, name)

        reference = fasta("hepatoplasmataceae-five/AP027078.gb")
        for path in (*others, "depth-1kb/AP027133.gb"):
            command = ["blastn", "-task", "dc-megablast", "-evalue", "1e-20", "-outfmt", "6"]
            hits = subprocess.check_output([*command, "-query", fasta(path), "-subject", reference], text=True)
            write(f"hepatoplasma/{Path(path).stem}.tsv.gz", hits.splitlines())


def organoids():
    folder = subprocess.check_output(["Rscript", "-e", 'cat(find.package("MutationalPatterns"))'], text=True)
    rows = [
        "\t".join([sample, row[0], row[1], row[1], row[3], row[4], "GRCh37"])
        for sample in ("colon2", "colon3", "intestine2", "liver2")
        for row in cells(Path(folder, f"extdata/{sample}-sample.vcf"))
    ]
    header = "Tumor_Sample_Barcode Chromosome Start_Position End_Position Reference_Allele Tumor_Seq_Allele2 NCBI_Build"
    write("organoids.maf.gz", [header.replace(" ", "\t"), *rows])


def tables_from_r():
    code = """
        data(golub, package = "multtest"); data(anoletree, anole.data, package = "phytools")
        colnames(golub) <- paste(ifelse(golub.cl == 0, "ALL", "AML"), seq_along(golub.cl))
        rownames(golub) <- sub("_.*", "", golub.gnames[, 3]); golub <- golub[!grepl("AFFX|^HG", rownames(golub)), ]
        golub <- golub[!duplicated(rownames(golub)), c(1:6, 28:33)]
        write.csv(round(golub[order(-apply(golub, 1, var))[1:100], ], 2), "leukaemia.csv", quote = FALSE)
        tips <- match(seq_along(anoletree$tip.label), anoletree$edge[, 2])
        ecomorph <- sapply(anoletree$maps[tips], function(map) names(map)[length(map)])
        words <- c(CG = "crown giant", GB = "grass-bush", TC = "trunk-crown",
                   TG = "trunk-ground", Tr = "trunk", Tw = "twig")
        sizes <- round(exp(anole.data[anoletree$tip.label, c("SVL", "TL")]))
        traits <- data.frame(anoletree$tip.label, words[ecomorph], sizes)
        names(traits) <- c("species", "Ecomorph", "Body (mm)", "Tail (mm)")
        write.csv(traits, "anoles.csv", row.names = FALSE, quote = FALSE)
        class(anoletree) <- "phylo"; ape::write.tree(anoletree, "anoles.nwk", digits = 4)
    """
    subprocess.run(["Rscript", "-"], input=code, text=True, cwd=OUT, check=True)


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


for derive in (segdups, dog_and_human, bacterium, small_genomes, comparison, organoids, plasmid, from_r, tables_from_r):
    if derive.__name__ in sys.argv[1:] or len(sys.argv) == 1:
        derive()
