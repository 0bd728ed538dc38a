"""What every part of the translation can see."""

from pathlib import Path

from msgspec import Struct, field

from circspec.formats.table import Table
from circspec.tools.circos.colors import Palette
from circspec.tools.circos.karyotype import Karyotype
from circspec.tools.circos.paths import Finder
from circspec.tools.circos.remarks import Remarks
from circspec.tools.circos.selection import Ideogram
from circspec.tools.circos.settings import Settings
from circspec.tools.circos.syntax import Block
from circspec.tools.circos.units import Units


class Context(Struct, frozen=True):
    root: Settings
    finder: Finder
    palette: Palette
    karyotype: Karyotype
    ideograms: list[Ideogram]  # in drawing order
    units: Units
    defaults: dict[str, Block]  # by type of track
    tables: dict[tuple[Path, str], tuple[Table, bool, int]] = field(default_factory=dict)

    @property
    def remarks(self) -> Remarks:
        return self.root.remarks
