"""A layer to be written, and what its choice may depend on."""

from typing import Any, Literal

import polars as pl
from msgspec import Struct

from circspec.tools.init.sectors import Options
from circspec.tools.init.survey import DataFile

MOST_LABELS = 120
_MOST_CATEGORIES = 12


class ProposedLayer(Struct, frozen=True):
    key: Literal["tracks", "links"]
    remark: str
    options: Options


class FileInFigure(Struct, frozen=True):
    """A file in its figure."""

    file: DataFile
    data: Any  # the value of `data`
    shown: float  # the length of all sectors

    @property
    def rows(self) -> pl.DataFrame:
        return self.file.rows

    def track(self, kind: str, remark: str, **options: Any) -> ProposedLayer:
        return ProposedLayer("tracks", remark, _stated({"type": kind, "name": self.name, "data": self.data} | options))

    def links(self, remark: str, **options: Any) -> ProposedLayer:
        return ProposedLayer("links", remark, _stated({"name": self.name, "data": self.data} | options))

    @property
    def name(self) -> str:
        title = self.file.title
        return title if len(title) <= 24 else f"{title[:11]}…{title[-12:]}"

    def typical_share(self, rows: pl.DataFrame | None = None, quantile: float = 0.5) -> float:
        """How much of the circle a row takes."""
        sizes = (self.rows if rows is None else rows).select((pl.col("end") - pl.col("start")).abs().quantile(quantile))
        return (sizes.item() or 0) / max(self.shown, 1e-9)


def are_categories(rows: pl.DataFrame, column: str) -> bool:
    """Whether a column sorts the rows into a few kinds, each worth a colour."""
    kinds = rows[column].drop_nulls().n_unique() if rows.schema.get(column) == pl.String else 0
    return 1 < kinds <= _MOST_CATEGORIES and kinds < rows.height


def _stated(options: Options) -> Options:
    return {key: value for key, value in options.items() if value is not None}
