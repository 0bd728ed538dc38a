"""The keyed fields that end a record: VCF's `DP=7;DB`, and the `NM:i:3` of SAM and PAF."""

from collections.abc import Iterable

import polars as pl

from circspec.data.readers.cells import Cells
from circspec.data.readers.headers import distinct
from circspec.data.readers.pairs import MAX_KEYS
from circspec.data.table import STANDARD_COLUMNS

# Arrays, and text with a letter a base, would fill the memory and cannot be drawn.
_PER_BASE_TAGS = ("OQ", "BI", "BD", "BQ", "E2", "U2", "MM", "Mm", "CS", "CQ")
_TAG_TYPES: dict[str, pl.DataType] = {"i": pl.Int64(), "f": pl.Float64()}


def by_key(cells: Cells, column: str, separator: str, mark: str) -> dict[str, pl.Series]:
    """The text after each key and its `mark`: null in a row without the key, and empty where the key stands alone.

    A program writes its keys in one order, so each place in the row holds few keys. Sorting those out with prefix
    tests takes a third of the time of `pairs.spread`, which assumes no order.
    """
    fields = cells.labels(column).str.split(separator)
    found: dict[str, pl.Series] = {}
    for place in range(max(fields.list.len().drop_nulls().unique(), default=0)):
        here = fields.list.get(place, null_on_oob=True)
        pending = here.drop_nulls()
        while len(pending):
            key = pending[0].partition(mark)[0]
            has_key = here.str.starts_with(key + mark) | (here == key)
            if key.strip():
                values = here.zip_with(has_key, found.get(key, here.clear(len(here))))
                found[key] = values.alias(key)
            if len(found) > MAX_KEYS:
                message = f"{column} has more than {MAX_KEYS:,} different keys"
                raise cells.fail(has_key.arg_true()[0], column, message, f"write each field as key{mark}value")
            pending = pending.filter(~(pending.str.starts_with(key + mark) | (pending == key)))
    after = pl.select(
        pl.lit(texts).str.slice(len(key) + 1).alias(str(at)) for at, (key, texts) in enumerate(found.items())
    )
    return {key.strip(): texts.alias(key.strip()) for key, texts in zip(found, after, strict=True)}


def typed_tags(cells: Cells, column: str) -> list[pl.Series]:
    """SAM's optional fields, each as the type that it states."""
    tags = []
    for key, texts in by_key(cells, column, "\t", ":").items():
        kinds = set(texts.str.head(1).drop_nulls().unique())
        if kinds <= {"B", ""} or key in _PER_BASE_TAGS:
            continue
        numeric = kinds <= _TAG_TYPES.keys()
        tags.append(texts.str.slice(2).cast(_TAG_TYPES[min(kinds)] if numeric else pl.String, strict=False))
    return tags


def beside(rows: pl.DataFrame, columns: Iterable[pl.Series], prefix: str) -> pl.DataFrame:
    """Adds the file's own columns. One whose name is taken gets `prefix` in front, as in `INFO_REF`."""
    columns = list(columns)
    taken = dict.fromkeys([*STANDARD_COLUMNS, *(name for name in rows.columns if not name.startswith("_"))])
    wanted = [f"{prefix}_{column.name}" if column.name in taken else column.name for column in columns]
    names = distinct([*taken, *wanted])[len(taken) :]
    return rows.hstack([column.alias(name) for column, name in zip(columns, names, strict=True)])
