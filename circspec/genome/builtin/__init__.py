"""Built-in assemblies. Lengths, aliases and bands are UCSC's and NCBI's, derived by scripts/make_genomes.py."""

import json
import re
from functools import cache
from pathlib import Path

from msgspec import Struct

from circspec.diagnostics import BadValueError, suggest
from circspec.formats.table import Band, Sequence

_NOT_NUCLEAR = {"chrM", "chrMT", "chrEBV", "ChrM", "ChrC"}
_HUMAN_BUILDS = {"35": "hg17", "36": "hg18", "37": "hg19", "38": "hg38"}
# Unplaced and alternate contigs, patches and decoys, as UCSC, NCBI, Ensembl and FlyBase spell them.
_UNPLACED = re.compile(
    r"(chr)?(Un|U|Uextra)([_.].*)?|.*_(random|alt|fix|decoy|hap\d+|PATCH\w*|ALT\w*)|(chr)?[A-Z]{2}\d{6}(\.\d+|v\d+)?"
    r"|N[TW]_\d+(\.\d+)?|(CHR_)?(HSCHR|HG\d|MG\d|MMCHR).*|LRG_\d+|HLA-.*|hs37d5|hs38d1|(chr)?EBV|NC_007605(\.\d)?"
    r"|21100\d{10}|.*Scaffold_.*|rDNA|(chr)?\w{1,2}Het|KZ\d+\.\d|2-micron|2micron"
)


class Genome(Struct, frozen=True):
    """A built-in genome. Its sequences are loaded on first use."""

    name: str
    organism: str
    species: str  # Circos's prefix
    aliases: tuple[str, ...] = ()

    @property
    def sequences(self) -> tuple[Sequence, ...]:
        return _load(self.name, self.species)


GENOMES = (
    Genome("hg38", "Homo sapiens", "hs", ("GRCh38",)),
    Genome("hg19", "Homo sapiens", "hs", ("GRCh37", "b37")),
    Genome("hg18", "Homo sapiens", "hs", ("NCBI36",)),
    Genome("hg17", "Homo sapiens", "hs", ("NCBI35",)),
    Genome("hs1", "Homo sapiens", "hs", ("T2T", "CHM13", "T2T-CHM13", "T2T-CHM13v2.0")),
    Genome("mm39", "Mus musculus", "mm", ("GRCm39",)),
    Genome("mm10", "Mus musculus", "mm", ("GRCm38",)),
    Genome("mm9", "Mus musculus", "mm", ("NCBIM37",)),
    Genome("rn4", "Rattus norvegicus", "rn", ("RGSC3.4",)),
    Genome("dm6", "Drosophila melanogaster", "dm", ("BDGP6",)),
    Genome("danRer11", "Danio rerio", "dr", ("GRCz11",)),
    Genome("ce11", "Caenorhabditis elegans", "ce", ("WBcel235",)),
    Genome("sacCer3", "Saccharomyces cerevisiae", "sc", ("R64", "R64-1-1")),
    Genome("TAIR10", "Arabidopsis thaliana", "at"),
)


def find_genome(name: str) -> Genome:
    for genome in GENOMES:
        if name.casefold() in (known.casefold() for known in (genome.name, *genome.aliases)):
            return genome
    hint = suggest(name, [genome.name for genome in GENOMES], "built-in genomes")
    raise BadValueError(f"unknown genome '{name}'", f"{hint} (for any other, give its chrom.sizes as 'karyotype')")


def genome_of_build(build: str) -> Genome | None:
    """Returns the genome that a file means by a build such as GRCh37-lite, GRCh38.p13 or 36.1, if it is built in."""
    if numbered := re.fullmatch(r"(?i)(?:ncbi|build|b|hs)?[ _-]?(3[5-8])(?:\.\d+|d\d)?", build):
        build = _HUMAN_BUILDS[numbered[1]]
    for genome in GENOMES:
        spellings = "|".join(map(re.escape, (genome.name, *genome.aliases)))
        if re.fullmatch(rf"(?i)(?:{spellings})(?:[-_./ ].*)?", build):
            return genome
    return None


def is_unplaced(name: str) -> bool:
    return _UNPLACED.fullmatch(name) is not None


@cache
def _load(name: str, species: str) -> tuple[Sequence, ...]:
    entries = json.loads((Path(__file__).parent / f"{name}.json").read_bytes())
    return tuple(
        Sequence(
            entry["name"],
            entry["length"],
            bands=tuple(Band(*band) for band in entry["bands"]),
            aliases=tuple(entry["aliases"]),
            species=species,
            circular=entry["name"] in _NOT_NUCLEAR,
            primary=entry["name"] not in _NOT_NUCLEAR,
        )
        for entry in entries
    )
