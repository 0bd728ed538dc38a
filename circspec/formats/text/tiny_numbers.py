"""Keeps the logarithms of numbers such as 1e-400, which are too small for a float."""

import numpy as np
import polars as pl

from circspec.formats.table import LOG10, TINY
from circspec.formats.text.cells import Cells


def log10(numbers: pl.Series) -> pl.Series:
    """Uses NumPy. Polars gives -1.9999999999999996 for 0.01, which a rule `value >= 2` would miss."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return pl.Series(np.log10(numbers.to_numpy()), nan_to_null=True)


def tiny_logs(cells: Cells, column: str, numbers: pl.Series) -> pl.Series | None:
    """Returns the `LOG10` column for `numbers`, which were parsed from `column`, or None if it needs none."""
    if numbers.dtype != pl.Float64 or cells.frame[column].dtype != pl.String or not (numbers < TINY).any():
        return None
    tiny = (numbers.is_between(0, TINY) & cells.frame[column].str.contains("[eE]-[0-9]{3}")).fill_null(False)
    if not tiny.any():
        return None
    parts = cells.frame[column].filter(tiny).str.replace(",", ".").str.to_lowercase().str.splitn("e", 2).struct.unnest()
    digits, exponent = parts.cast(pl.Float64, strict=False)
    logs = pl.repeat(None, len(numbers), dtype=pl.Float64, eager=True).scatter(
        tiny.arg_true(), log10(digits) + exponent
    )
    return logs.alias(LOG10 + numbers.name)
