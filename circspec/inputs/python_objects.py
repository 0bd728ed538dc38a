"""Converts a spec and tables from Python to what the compiler takes."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import polars as pl

from circspec.diagnostics import Place, error

Functions = dict[str, Callable[..., object]]


def is_table(value: object) -> bool:
    return (
        isinstance(value, pl.DataFrame | pl.LazyFrame) or hasattr(value, "__arrow_c_stream__") or hasattr(value, "iloc")
    )


def as_frame(table: Any, name: str) -> pl.DataFrame:
    try:
        if isinstance(table, pl.LazyFrame):
            return table.collect()
        if hasattr(table, "iloc"):
            return _from_pandas(table)
        if isinstance(table, Mapping | list) or is_table(table):
            return table if isinstance(table, pl.DataFrame) else pl.DataFrame(table, strict=False)
        reason = f"it is a {type(table).__name__}"
    except (TypeError, ValueError, pl.exceptions.PolarsError) as fault:
        reason = str(fault).partition("\n")[0]
    raise error("bad_table", f"this is not a table: {reason}", Place(name), "give a pandas, Polars or Arrow table")


def _from_pandas(table: Any) -> pl.DataFrame:
    """Converts by column, so that pyarrow is not needed. An index is kept if it has a name or is not integers."""
    if any(table.index.names) or table.index.dtype.kind not in "iu":
        table = table.reset_index(drop=all(name in table.columns for name in table.index.names))
    columns = []
    for name, column in table.items():
        plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iufb"
        values = column.to_numpy() if plain else column.astype(object).where(column.notna(), None).tolist()
        columns.append(pl.Series(str(name), values, strict=False, nan_to_null=True))
    return pl.DataFrame(columns)


def by_name(spec: Any, tables: dict[str, Any], functions: Functions, key: str = "") -> Any:
    """Returns the spec as plain data. Its tables and functions move to `tables` and `functions`, and leave a name."""
    if is_table(spec):
        name = next((name for name, known in tables.items() if known is spec), f"<table {len(tables) + 1}>")
        tables[name] = spec
        return name
    if callable(spec):
        functions[name := f"<function {len(functions) + 1}>"] = spec
        return {"type": "panel", "draw_with": name} if key == "tracks" else name
    if isinstance(spec, Mapping):
        implied = {"type": "panel"} if "draw_with" in spec else {}
        kept = ((own, value) for own, value in spec.items() if value is not None)
        return implied | {own: by_name(value, tables, functions, own) for own, value in kept}
    if isinstance(spec, np.ndarray | np.generic):
        return by_name(spec.tolist(), tables, functions, key)
    if isinstance(spec, list | tuple | range):
        return [by_name(item, tables, functions, key) for item in spec]
    return None if isinstance(spec, float) and not np.isfinite(spec) else spec
