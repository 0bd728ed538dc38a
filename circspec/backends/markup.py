"""Writing XML a column at a time: one number format, one way to escape, and lines from templates."""

import io
import re
from collections.abc import Iterable

import numpy as np
import polars as pl

from circspec.arrays import Bools, Floats
from circspec.ir import Strings

# A line is its parts in order: fixed text, and columns with a cell for each element. A null cell is nothing.
Part = str | pl.Series

_FORBIDDEN = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]"
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
_LARGEST = 1e7
_FRACTIONS = pl.Series([f"{hundredths / 100:.2f}"[1:].rstrip("0").rstrip(".") for hundredths in range(100)])


def numbers(values: Floats | float) -> list[Part]:
    """Two decimals at most, with no trailing zeros, no exponent and no -0."""
    hundredths = np.rint(np.clip(values, -_LARGEST, _LARGEST) * 100).astype(np.int32)
    if not hundredths.ndim:
        return [number(float(values))]
    whole, fraction = np.divmod(np.abs(hundredths), 100)
    signs = [pl.Series(["", "-"]).gather((hundredths < 0).astype(np.uint32))] if hundredths.min(initial=0) < 0 else []
    return [*signs, pl.Series(whole), _FRACTIONS.gather(fraction)]


def number(value: float, decimals: int = 2) -> str:
    return f"{round(value * 10**decimals) / 10**decimals + 0.0:.{decimals}f}".rstrip("0").rstrip(".")


def escape(text: str) -> str:
    """For an attribute or for text. What XML forbids becomes the replacement character."""
    text = re.sub(_FORBIDDEN + r"|[\ud800-\udfff]", "\ufffd", text)
    return re.sub('[&<>"\n\r\t]', lambda match: _ENTITIES[match[0]], text)


def escaped(texts: Strings) -> pl.Series:
    column = pl.Series(texts.tolist(), dtype=pl.String)
    return column.str.replace_all(_FORBIDDEN, "\ufffd").str.replace_many(_ENTITIES)


def joined(parts: Iterable[Part], count: int) -> pl.Series:
    """The parts as one column."""
    frame = _frame(parts, count)
    return frame.select(pl.concat_str(frame.columns, ignore_nulls=True)).to_series()


def only(where: Bools, parts: Iterable[Part]) -> pl.Series:
    """Parts that have a cell for each true entry, as one column that is null elsewhere."""
    index = pl.Series(np.cumsum(where) - 1).set(pl.Series(~where), None)
    return joined(parts, int(where.sum())).gather(index)


def lines(parts: Iterable[Part], count: int) -> bytes:
    # The CSV writer formats and joins columns several times faster than string expressions do.
    buffer = io.BytesIO()
    _frame(parts, count).write_csv(buffer, include_header=False, separator="\x1f", quote_style="never")
    return buffer.getvalue().translate(None, b"\x1f")


def _frame(parts: Iterable[Part], count: int) -> pl.DataFrame:
    merged: list[Part] = []
    for part in parts:
        if isinstance(part, str) and merged and isinstance(merged[-1], str):
            merged[-1] += part
        else:
            merged.append(part)
    columns = (
        pl.repeat(part, count, dtype=pl.String, eager=True) if isinstance(part, str) else part for part in merged
    )
    return pl.DataFrame([column.alias(str(at)) for at, column in enumerate(columns)])
