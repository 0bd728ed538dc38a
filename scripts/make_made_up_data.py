"""Write the gallery's made-up data, from fixed seeds. None of it describes a real sample."""

import gzip
import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from circspec.genome.builtin import find_genome

OUT = Path(__file__).parents[1] / "specs/data"
MB = 1_000_000
HUMAN = {each.name: each.end for each in find_genome("hg38").sequences if each.primary and each.name != "chrY"}
# Where some well-known genes lie on hg38, to the nearest 0.1 Mb.
GENES = """NRAS 1 114.7, ALK 2 29.5, PIK3CA 3 179.2, KIT 4 54.7, TERT 5 1.3, APC 5 112.8, EGFR 7 55.1, MET 7 116.7,
    BRAF 7 140.8, MYC 8 127.7, CDKN2A 9 22.0, PTEN 10 87.9, CCND1 11 69.6, KRAS 12 25.2, CDK4 12 57.7, MDM2 12 68.8,
    BRCA2 13 32.4, RB1 13 48.4, TP53 17 7.7, ERBB2 17 39.7, BRCA1 17 43.1, SMAD4 18 51.1, AR X 67.6"""


def write(name, rows, header=None):
    lines = ["# Made-up data", *([header] if header else []), *("\t".join(map(str, row)) for row in rows)]
    content = "\n".join([*lines, ""]).encode()
    (OUT / f"made-up.{name}").write_bytes(gzip.compress(content, mtime=0) if name.endswith(".gz") else content)


def anywhere(rng, count):
    lengths = np.array(list(HUMAN.values()))
    picked = rng.choice(len(lengths), count, p=lengths / lengths.sum())
    return [(list(HUMAN)[at], int(rng.integers(lengths[at] - MB))) for at in picked]


def segments(rng, length, most):
    edges = [0, *sorted(rng.integers(length, size=rng.integers(most)).tolist()), length]
    return pairwise(edges)


def tumour(rng):
    write(
        "genes.bed",
        ((f"chr{c}", int(float(at) * MB), int(float(at) * MB) + 1, g) for g, c, at in map(str.split, GENES.split(","))),
    )
    bins = []
    for chrom, length in HUMAN.items():
        for start, end in segments(rng, length // MB, 4):
            level = rng.choice([0, 0, 0, -0.8, 0.55, 1])
            bins += [(chrom, at * MB, (at + 1) * MB, round(rng.normal(level, 0.11), 2)) for at in range(start, end)]
    write("tumour.bedgraph.gz", bins)
    changes = ["C>A", "C>G", "C>T", "T>A", "T>C", "T>G"]
    mutations = [(*place, rng.choice(changes, p=[0.17, 0.1, 0.4, 0.1, 0.17, 0.06])) for place in anywhere(rng, 2200)]
    for chrom, at in (("chr2", 61 * MB), ("chr6", 128 * MB), ("chr12", 66 * MB), ("chr17", 38 * MB)):
        mutations += [(chrom, int(rng.normal(at, 9000)), rng.choice(changes[1:3])) for _ in range(45)]
    write("mutations.tsv.gz", sorted(mutations), "chrom\tpos\tchange")
    joins = [(*a, *b, "Translocation") for a, b in zip(anywhere(rng, 14), anywhere(rng, 14), strict=True)]
    joins += [
        ("chr12", int(rng.normal(64 * MB, 7 * MB)), c, int(rng.normal(at * MB, 5 * MB)), "Translocation")
        for c, at in [("chr6", 128), ("chr17", 40)] * 6
    ]
    for chrom, at in anywhere(rng, 45):
        joins.append(
            (
                chrom,
                at,
                chrom,
                min(at + int(rng.exponential(14 * MB)), HUMAN[chrom] - 1),
                rng.choice(["Deletion", "Duplication", "Inversion"]),
            )
        )
    write(
        "variants.tsv",
        ((a, x, x + 1, b, y, y + 1, kind) for a, x, b, y, kind in joins),
        "chrom\tstart\tend\tchrom2\tstart2\tend2\ttype",
    )


def cohort(rng):
    usual = {
        "chr1": 0.4,
        "chr7": 0.6,
        "chr8": 0.5,
        "chr20": 0.5,
        "chr9": -0.6,
        "chr10": -0.7,
        "chr13": -0.5,
        "chr18": -0.4,
    }
    rows = [
        (
            f"P{sample:02}",
            chrom,
            start + 1,
            end,
            round(rng.normal(usual.get(chrom, 0) * (rng.random() < 0.75), 0.13), 2),
        )
        for sample in range(1, 15)
        for chrom, length in HUMAN.items()
        for start, end in segments(rng, length, 4)
    ]
    write("cohort.seg.gz", rows, "ID\tchrom\tloc.start\tloc.end\tseg.mean")


def association(rng):
    rows = [(chrom[3:], at, f"{rng.random():.3g}", "") for chrom, at in anywhere(rng, 9000)]
    for locus, (chrom, at) in enumerate(anywhere(rng, 9), 1):
        top = rng.uniform(8, 15)
        rows.append((chrom[3:], at, f"{10**-top:.3g}", f"Locus{locus}"))
        rows += [
            (chrom[3:], abs(int(rng.normal(at, MB / 4))), f"{10 ** -(top * rng.random() ** 1.6):.3g}", "")
            for _ in range(40)
        ]
    write("gwas.tsv.gz", rows, "CHR\tBP\tP\tlocus")


def plant(rng):
    lengths = {each.name: each.end for each in find_genome("TAIR10").sequences if each.primary}
    genes, repeats, gc = [], [], []
    for (chrom, length), centre in zip(lengths.items(), (15.1, 3.6, 13.8, 4.0, 11.7), strict=True):
        at = np.sort(rng.integers(length - 9000, size=length // 2200))
        near = np.exp(-(((at / MB - centre) / 2.2) ** 2))
        genes += [(chrom, x, x + 2000) for x in at[rng.random(len(at)) < 0.5 * (1 - 0.93 * near)]]
        repeats += [(chrom, x, x + 1800) for x in at[rng.random(len(at)) < 0.04 + 0.9 * near]]
        for x in range(0, length - 200_000, 200_000):
            gc.append(
                (
                    chrom,
                    x,
                    x + 200_000,
                    round(rng.normal(35.7 + 3 * np.exp(-(((x / MB - centre) / 1.8) ** 2)), 0.55), 1),
                )
            )
    write("plant-genes.bed.gz", genes)
    write("plant-repeats.bed.gz", repeats)
    write("plant-gc.bedgraph", gc)
    blocks = []
    for _ in range(34):
        size, pair = int(rng.uniform(0.25, 1.7) * MB), sorted(rng.choice(list(lengths), 2, replace=False))
        first, second = (int(rng.integers(lengths[chrom] - size)) for chrom in pair)
        blocks.append((pair[0], first, first + size, pair[1], *[second, second + size][:: rng.choice([1, -1])]))
    write("plant-blocks.txt", blocks)


def locus(rng):
    peaks = np.array([126.9, 127.2, 127.4, 127.74, 128.05, 128.55]) * MB
    at = np.arange(126.5 * MB, 129 * MB, 5000, dtype=int)
    signal = rng.gamma(4, 0.4, len(at)) + (
        np.exp(-(((at[:, None] - peaks) / 14_000) ** 2)) * [14, 22, 11, 34, 17, 24]
    ).sum(axis=1)
    rest = [x for x in range(0, HUMAN["chr8"] - MB // 2, MB // 2) if not at[0] <= x <= at[-1]]
    write(
        "signal.bedgraph",
        sorted(
            [("chr8", x, x + 5000, round(y, 1)) for x, y in zip(at.tolist(), signal, strict=True)]
            + [("chr8", x, x + MB // 2, round(rng.gamma(3, 0.9), 1)) for x in rest]
        ),
    )
    loops = [(int(x), int(peaks[3]), rng.integers(5, 60)) for x in np.delete(peaks, 3)]
    write(
        "loops.tsv",
        (("chr8", x, x, "chr8", y, y, reads) for x, y, reads in loops),
        "chrom\tstart\tend\tchrom2\tstart2\tend2\treads",
    )


def bird_traits(rng):
    families = re.findall(r"[A-Z][a-z]+", (OUT / "bird-families.nwk").read_text())
    kinds = np.array(["Forest", "Open land", "Water"])[(np.cumsum(rng.random(len(families)) < 0.16) % 3)]
    write(
        "bird-traits.tsv",
        zip(families, kinds, rng.gamma(2, 6, len(families)).round(1), strict=True),
        "family\thabitat\tsamples",
    )


for seed, make in enumerate((tumour, cohort, association, plant, locus, bird_traits)):
    make(np.random.default_rng(seed))
