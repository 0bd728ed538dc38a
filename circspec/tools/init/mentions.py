"""Finds the assembly that a file names, in its header, its own name or its folder's name, or shows by its genes."""

import re

import polars as pl
from msgspec import Struct

from circspec.genome.builtin import GENOMES, genome_of_build
from circspec.genome.builtin.genes import WITH_GENES, builtin_genes
from circspec.tools.init.data_file import DataFile

# What reference files and NCBI's accessions call the built-in assemblies, beyond their aliases.
_ALSO_CALLED = {
    "hg19": r"hs37(d5)?|g1k_v37|assembly19|GCF_000001405\.(1[3-9]|2[0-5])",
    "hg38": r"hs38(d1|DH)?|assembly38|b38|GCF_000001405\.(2[6-9]|[34]\d)",
    "hg18": r"b36|assembly18",
}
_NOT_BUILT_IN = (
    r"(hg|mm|dm|rn|ce|danRer|galGal|sacCer|susScr|bosTau|canFam|panTro|xenTro|rheMac|equCab|oviAri|felCat|GRC[a-z]|"
    r"BDGP|TAIR|NCBIM|Zv|mRatBN|Rnor_|Sscrofa|IRGSP-)\d{1,2}"
)
_WORD = r"(?:(?<![A-Za-z0-9])|(?<=[a-z])(?=[A-Z]))(?i:{})(?![0-9a-z])"
_ABOUT_THE_GENOME = re.compile(r"(?i)(#|@SQ|track|browser).*(reference|assembly|genome|build|\bdb=|\bAS:|\bUR:)")
_GENE_COLUMNS = {"arriba": "gene1", "star-fusion": "gene1", "mutation-maf": "name"}
_MOST_TRIED = 2000  # rows
_NOT_ABOUT_IT = ("##INFO", "##FORMAT", "##FILTER", "##ALT")


class Mention(Struct, frozen=True):
    """An assembly that a file names, and where it does so."""

    assembly: str  # a built-in's name, or else as written
    built_in: bool
    where: str
    weight: float  # as evidence, in units of log-likelihood


def mention_in(file: DataFile) -> Mention | None:
    """Returns the mention from the most reliable place that names exactly one assembly."""
    lines = [line[:1000] for line in file.header if not line.startswith(_NOT_ABOUT_IT)]
    declarations = [line for line in lines if line.startswith(("##reference", "##assembly", "#!genome"))]
    name = file.path.name
    build = next(iter(file.table.assemblies), "")
    if stated := genome_of_build(build):
        return Mention(stated.name, True, f"the build column of {name}", 20)
    places = (
        (build, f"the build column of {name}", 20),
        (" ".join(declarations), f"the header of {name}", 12),
        (" ".join(filter(_ABOUT_THE_GENOME.match, lines)), f"the header of {name}", 10),
        (name, f"the name of {name}", 8),
        (file.path.absolute().parent.name, f"the folder of {name}", 4),
    )
    for text, where, weight in places:
        found: dict[str, bool] = {}
        for genome in GENOMES:
            spellings = [*map(re.escape, (genome.name, *genome.aliases)), _ALSO_CALLED.get(genome.name, genome.name)]
            text, count = re.subn(_WORD.format("|".join(spellings)), " ", text)
            found |= {genome.name: True} if count else {}
        found |= {match[0]: False for match in re.finditer(_WORD.format(_NOT_BUILT_IN), text)}
        if len(found) == 1:
            return Mention(*found.popitem(), where, weight)
    return _by_genes(file)


def _by_genes(file: DataFile) -> Mention | None:
    """Most human genes have moved between hg19 and hg38, so rows that name their genes show which they are on."""
    column = _GENE_COLUMNS.get(file.format.name)
    if column not in file.rows.columns:
        return None
    rows = file.rows.head(_MOST_TRIED).select(gene=column, at="start")
    inside = {
        name: set(rows.join(builtin_genes(name), on="gene").filter(pl.col("at").is_between("start", "end"))["at"])
        for name in WITH_GENES
    }
    best, other = sorted(inside, key=lambda name: -len(inside[name]))
    # A place in a long gene may be inside it on both, and so tells nothing.
    is_clear = len(inside[best] - inside[other]) > 4 * len(inside[other] - inside[best])
    is_clear &= len(inside[best]) * 4 >= rows.drop_nulls("gene")["at"].n_unique()
    return Mention(best, True, f"the place of each gene in {file.path.name}", 15) if is_clear else None
