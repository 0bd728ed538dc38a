"""The state of one import, which every part of the translation reads."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from msgspec import Struct, field

from circspec.formats.table import Table
from circspec.tools.circos.config.colors import CircosColors
from circspec.tools.circos.config.paths import FileFinder
from circspec.tools.circos.config.settings import Settings
from circspec.tools.circos.config.syntax import Block
from circspec.tools.circos.config.units import Units
from circspec.tools.circos.genome.karyotype import Karyotype
from circspec.tools.circos.genome.selection import Ideogram
from circspec.tools.circos.remarks import Remarks


class ImportContext(Struct, frozen=True):
    """The resolved configuration, with what was derived from it: chromosomes, colours, units and defaults."""

    root: Settings
    finder: FileFinder
    color_table: CircosColors
    karyotype: Karyotype
    ideograms: list[Ideogram]  # in drawing order
    units: Units
    defaults: dict[str, Block]  # by type of track
    # The data files that were read, by path and request, so that each is read once.
    tables: dict[tuple[Path, str], tuple[Table, dict[str, str], int]] = field(default_factory=dict)
    # Names in the data that a build would only guess to be chromosomes, with those chromosomes.
    aliases: dict[str, str] = field(default_factory=dict)
    # Each `rand()` is a separate draw, so each gets its own seed.
    seeds: Iterator[int] = field(default_factory=count)

    @property
    def remarks(self) -> Remarks:
        return self.root.remarks
