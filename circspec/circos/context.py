"""What every part of the translation can see."""

from pathlib import Path

from msgspec import Struct, field

from circspec.circos.colors import Palette
from circspec.circos.karyotype import Karyotype
from circspec.circos.paths import Finder
from circspec.circos.remarks import Remarks
from circspec.circos.selection import Ideogram
from circspec.circos.settings import Settings
from circspec.circos.syntax import Block
from circspec.circos.units import Units
from circspec.data.table import Table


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
