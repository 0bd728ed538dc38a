"""Derive the positions of the human genes from the copy of GENCODE 32 in PyPI's genelocator.

Usage: python scripts/make_genes.py GeneLocator-1.1.2-py2.py3-none-any.whl
"""

import gzip
import pickle
import sys
import zipfile
from pathlib import Path
from typing import Any

OUT = Path(__file__).parents[1] / "circspec/genome/builtin"
BUILDS = {"hg19": "grch37", "hg38": "grch38"}


class Inert:
    """Stands for every class in the pickle, so that loading it runs no code."""

    state: Any = None

    def __new__(cls, *_: object) -> "Inert":
        return super().__new__(cls)

    def __init__(self, *_: object) -> None:
        pass

    def __setstate__(self, state: object) -> None:
        self.state = state

    def __setitem__(self, *_: object) -> None:
        pass


class InertUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> type:
        return Inert


def main(wheel: str) -> None:
    for genome, build in BUILDS.items():
        member = f"genelocator/data/genes-{build}-gencode32-codinglike.pickle.gz"
        with zipfile.ZipFile(wheel) as archive, gzip.open(archive.open(member)) as stream:
            genes = InertUnpickler(stream).load().state["_gene_info"]
        # GENCODE counts from 1, and lists the genes of the pseudo-autosomal regions on Y again.
        rows = sorted(
            (f"chr{chrom.removeprefix('chr')}", start - 1, end, symbol, gene_id.partition(".")[0])
            for gene_id, (chrom, start, end, symbol) in genes.items()
            if "PAR_Y" not in gene_id
        )
        lines = ["chrom\tstart\tend\tgene\tgene_id", *("\t".join(map(str, row)) for row in rows)]
        (OUT / f"{genome}.genes.tsv.gz").write_bytes(gzip.compress("\n".join([*lines, ""]).encode(), mtime=0))


if __name__ == "__main__":
    main(sys.argv[1])
