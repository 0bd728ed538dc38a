"""Parses the tags at the end of a record: VCF's `DP=7;DB`, and the `NM:i:3` of SAM and PAF."""

from collections.abc import Iterable, Iterator

import polars as pl

from circspec.formats.table import STANDARD_COLUMNS
from circspec.formats.text.cells import Cells
from circspec.formats.text.headers import unique_names
from circspec.formats.text.key_values import MAX_KEYS

# Arrays, and text with one letter per base, would fill the memory and cannot be drawn.
_PER_BASE_TAGS = ("OQ", "BI", "BD", "BQ", "E2", "U2", "MM", "Mm", "CS", "CQ")
RESERVED = "_*^"  # as the first character of a column's name, for circspec or for Polars
_PROBED_ROWS = 500
_TAG_TYPES: dict[str, pl.DataType] = {"i": pl.Int64(), "f": pl.Float64()}


def tag_texts(cells: Cells, column: str, separator: str, mark: str) -> dict[str, pl.Series]:
    """Returns the text after each key and its `mark`: null in a row without the key, and empty for a flag.

    A program writes its keys in a fixed order, so each field of the row has only a few different keys. Prefix tests
    then take a third of the time of `key_values.pivot_lists`, which assumes no order.
    """
    texts = cells.labels(column).alias("text")
    counts = texts.str.count_matches(separator, literal=True)
    width = max(counts.drop_nulls().unique(), default=-1) + 1
    cells.refuse(counts >= MAX_KEYS, column, f"{column} has more than {MAX_KEYS:,} fields")
    if not width:
        return {}
    slots = (
        texts.to_frame().lazy().select(pl.col("text").str.split_exact(separator, width - 1).struct.unnest()).collect()
    )
    found: dict[str, list[pl.Expr]] = {}
    for slot in slots:
        for key in _keys(slot, mark):
            value = pl.col(slot.name).str.slice(len(key) + 1)
            found.setdefault(key.strip().lstrip(RESERVED), []).append(
                pl.when(_has_key(pl.col(slot.name), key, mark)).then(value)
            )
            if len(found) > MAX_KEYS:
                row = slot.str.starts_with(key).arg_true()[0]
                message = f"{column} has more than {MAX_KEYS:,} different keys"
                raise cells.fail(row, column, message, f"write each field as key{mark}value")
    found.pop("", None)
    values = slots.lazy().select(pl.coalesce(each).alias(str(at)) for at, each in enumerate(found.values())).collect()
    return {key: each.alias(key) for key, each in zip(found, values, strict=True)}


def _has_key(fields: pl.Expr, key: str, mark: str) -> pl.Expr:
    return fields.str.starts_with(key + mark) | (fields == key)


def _keys(fields: pl.Series, mark: str) -> Iterator[str]:
    pending = fields.drop_nulls().to_frame()
    while pending.height:
        keys = dict.fromkeys(text.partition(mark)[0] for text in pending.to_series().head(_PROBED_ROWS))
        yield from keys
        if pending.height <= _PROBED_ROWS:
            return
        pending = pending.filter(~pl.any_horizontal(_has_key(pl.col(fields.name), key, mark) for key in keys))


def typed_tags(cells: Cells, column: str) -> list[pl.Series]:
    """Returns SAM's optional fields, each with the type that it declares."""
    tags = []
    for key, texts in tag_texts(cells, column, "\t", ":").items():
        kinds = set(texts.str.head(1).drop_nulls().unique())
        if kinds <= {"B", ""} or key in _PER_BASE_TAGS:
            continue
        values = texts.str.slice(2)
        numbers = values.cast(_TAG_TYPES[min(kinds)], strict=False) if kinds <= _TAG_TYPES.keys() else values
        tags.append(numbers if numbers.null_count() == values.null_count() else values)
    return tags


def add_file_columns(rows: pl.DataFrame, columns: Iterable[pl.Series], prefix: str) -> pl.DataFrame:
    """Adds extra columns of the file. If a name is taken, it gets `prefix` in front, as in `INFO_REF`."""
    columns = list(columns)
    taken = dict.fromkeys([*STANDARD_COLUMNS, *(name for name in rows.columns if not name.startswith("_"))])
    wanted = [f"{prefix}_{column.name}" if column.name in taken else column.name for column in columns]
    names = unique_names([*taken, *wanted])[len(taken) :]
    return rows.hstack([column.alias(name) for column, name in zip(columns, names, strict=True)])
