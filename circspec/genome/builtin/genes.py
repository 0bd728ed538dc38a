"""The protein-coding genes of the human genome: GENCODE release 32, derived by scripts/make_genes.py."""

import gzip
from functools import cache
from pathlib import Path

import polars as pl

from circspec.genome.assembly import Assembly
from circspec.genome.builtin import find_genome

WITH_GENES = ("hg38", "hg19")


def genomes_with_genes(assembly: Assembly) -> list[str]:
    """Returns those of which the assembly has a chromosome, whatever its source."""
    return [name for name in WITH_GENES if chromosomes_in(name, assembly)]


def chromosomes_in(genome: str, assembly: Assembly) -> dict[str, int]:
    """Returns the index of each of the genome's chromosomes that the assembly has. The length tells genomes apart."""
    found = {
        own: index
        for own in find_genome(genome).sequences
        for index in assembly.names.find(own.name)
        if assembly.sequences[index].end == own.end
    }
    # Several assemblies share one mitochondrion.
    return {own.name: index for own, index in found.items()} if any(own.primary for own in found) else {}


@cache
def builtin_genes(genome: str) -> pl.DataFrame:
    """Returns `chrom`, `start`, `end`, `gene` and `gene_id`."""
    text = gzip.decompress((Path(__file__).parent / f"{genome}.genes.tsv.gz").read_bytes())
    return pl.read_csv(text, separator="\t")
