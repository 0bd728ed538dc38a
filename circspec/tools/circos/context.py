"""What every part of the translation can see."""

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
    root: Settings
    finder: FileFinder
    palette: CircosColors
    karyotype: Karyotype
    ideograms: list[Ideogram]  # in drawing order
    units: Units
    defaults: dict[str, Block]  # by type of track
    tables: dict[tuple[Path, str], tuple[Table, bool, int]] = field(default_factory=dict)

    @property
    def remarks(self) -> Remarks:
        return self.root.remarks
