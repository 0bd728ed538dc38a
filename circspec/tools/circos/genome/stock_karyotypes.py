"""The karyotypes that come with Circos 0.69, as built-in genomes or as lengths only.

The lengths are UCSC's and PlantGDB's as Circos gives them, derived by scripts/make_genomes.py.
"""

import json
import re
from pathlib import Path
from typing import NamedTuple

from circspec.common.records import replace
from circspec.formats.table import Sequence
from circspec.genome.builtin import find_genome


class StockGenome(NamedTuple):
    """A karyotype that is a built-in genome."""

    genome: str
    prefix: str  # in place of the genome's `chr`
    lower_case: bool = True  # whether X and Y are labelled x and y
    plain: bool = False  # black, in place of a colour for each chromosome

    @property
    def sequences(self) -> list[Sequence]:
        """Returns the chromosomes, with the names that the built-in genome gives them."""
        return [each for each in find_genome(self.genome).sequences if each.primary or self.genome == "sacCer3"]

    def as_in_circos(self, sequence: Sequence) -> Sequence:
        number = sequence.name[len("chr") :]
        label = f"chr{number}" if self.genome == "TAIR10" else number.lower() if self.lower_case else number
        color = "black" if self.plain else f"chr{number.lower()}"
        return replace(sequence, name=self.prefix + number, label=label, color=color)


class StockLengths(NamedTuple):
    """A karyotype for which only the chromosome lengths are built in."""

    table: str
    prefix: str
    color: str = "chr{number}"  # `place` counts from 1
    lower_case: bool = False
    has_bands: bool = False

    @property
    def sequences(self) -> list[Sequence]:
        lengths = json.loads(Path(__file__).with_name("stock_lengths.json").read_bytes())[self.table]
        return [
            Sequence(
                self.prefix + number,
                length,
                label=number.lower() if self.lower_case else number,
                color=self.color.format(number=number.lower(), place=place),
            )
            for place, (number, length) in enumerate(lengths.items(), 1)
        ]


_FLY = StockLengths("drosophila", "dm", "set1-6-qual-{place}", lower_case=True, has_bands=True)
_KARYOTYPES: dict[str, StockGenome | StockLengths] = {
    **dict.fromkeys(("human", "human.hg19"), StockGenome("hg19", "hs")),
    "human.hg16": StockLengths("human.hg16", "hs", has_bands=True),
    "human.hg17": StockGenome("hg17", "hs"),
    "human.hg18": StockGenome("hg18", "hs"),
    "human.hg38": StockGenome("hg38", "hs", lower_case=False),
    **dict.fromkeys(("mouse", "mouse.mm10"), StockGenome("mm10", "mm")),
    "mouse.mm9": StockGenome("mm9", "mm"),
    **dict.fromkeys(("rat", "rat.rn4"), StockGenome("rn4", "rn")),
    **dict.fromkeys(("chimp", "chimp.pt4"), StockLengths("chimp", "pt", has_bands=True)),
    **dict.fromkeys(("rm", "rm.3"), StockLengths("rm", "rm")),
    **dict.fromkeys(("drosophila", "drosophila.lowres.dm3", "drosophila.hires.dm3"), _FLY),
    "yeast": StockGenome("sacCer3", "chr", lower_case=False, plain=True),
    **dict.fromkeys(("arabidopsis", "arabidopsis.tair10"), StockGenome("TAIR10", "chr", plain=True)),
    "oryzasativa": StockLengths("oryzasativa", "os", "black"),
    "sorghum": StockLengths("sorghum", "sb", "black"),
    "zeamays": StockLengths("zeamays", "zm", "black"),
}


def stock_karyotype(name: str) -> StockGenome | StockLengths | None:
    match = re.fullmatch(r"karyotype\.(.+)\.txt", name)
    return _KARYOTYPES.get(match[1]) if match else None
