"""A layer that `init` proposes, and the facts that its choice depends on."""

from typing import Any, Literal

import polars as pl
from msgspec import Struct

from circspec.tools.init.data_file import DataFile
from circspec.tools.init.sectors import Options

MOST_LABELS = 120
_MOST_CATEGORIES = 12


class ProposedLayer(Struct, frozen=True):
    """A layer for the new spec: the list that it goes in, the comment above it, and its keys."""

    key: Literal["tracks", "links"]
    remark: str
    options: Options


class FileInFigure(Struct, frozen=True):
    """A data file, with what is known about the figure that it will be drawn in."""

    file: DataFile
    data: Any  # the value of `data`
    name: str  # of its ring
    shown: float  # the length of all sectors
    has_white_sectors: bool = False  # links in their colour could not be seen

    @property
    def rows(self) -> pl.DataFrame:
        return self.file.rows

    def track(self, kind: str, remark: str, **options: Any) -> ProposedLayer:
        return ProposedLayer(
            "tracks", remark, _without_none({"type": kind, "name": self.name, "data": self.data} | options)
        )

    def links(self, remark: str, **options: Any) -> ProposedLayer:
        return ProposedLayer("links", remark, _without_none({"name": self.name, "data": self.data} | options))

    def typical_fraction(self, rows: pl.DataFrame | None = None, quantile: float = 0.5) -> float:
        """Returns the fraction of the circle that a typical row covers."""
        sizes = (self.rows if rows is None else rows).select((pl.col("end") - pl.col("start")).abs().quantile(quantile))
        return (sizes.item() or 0) / max(self.shown, 1e-9)


def are_categories(rows: pl.DataFrame, column: str) -> bool:
    """Returns whether a column divides the rows into few enough kinds to give each a colour."""
    kinds = rows[column].drop_nulls().n_unique() if rows.schema.get(column) == pl.String else 0
    return 1 < kinds <= _MOST_CATEGORIES and kinds < rows.height


def _without_none(options: Options) -> Options:
    return {key: value for key, value in options.items() if value is not None}
