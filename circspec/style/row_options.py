"""The style that a data file gives to single rows, in our names or Circos's."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import polars as pl

from circspec.data.dataset import Dataset
from circspec.data.table import OPTION
from circspec.diagnostics import error
from circspec.style.colors import Colors
from circspec.style.properties import PROPERTIES, BadCellError, parse_column


def own_styles(data: Dataset, names: Collection[str], filled: bool, colors: Colors) -> Iterator[tuple[str, pl.Series]]:
    """Properties and their values, weakest first; null where a row says nothing. `filled` marks are not lines."""

    def parsed(name: str, key: str) -> pl.Series:
        try:
            return parse_column(name, data.rows[OPTION + key], colors)
        except BadCellError as fault:
            place = data.ledger.place(data.rows.row(fault.row, named=True))
            column = (place.text or "").lower().find(key) + 1
            raise error("bad_option", f"{key}: {fault}", replace(place, column=column or None), fault.hint) from None

    keys = {column.removeprefix(OPTION) for column in data.rows.columns if column.startswith(OPTION)}
    if filled and {"color", "fill_color"} <= keys and "stroke" in names:
        # Beside a fill_color, Circos's color is the outline.
        has_fill = data.rows[OPTION + "fill_color"].is_not_null()
        yield "stroke", pl.select(pl.when(has_fill).then(parsed("stroke", "color"))).to_series()
    for name in names:
        spellings = (*PROPERTIES[name].circos_names, name)
        if name == "color":
            spellings = ("color", "fill_color") if filled else ("fill_color", "color")
        if name == "radius2":
            spellings = ("radius", name)
        yield from ((name, parsed(name, key)) for key in spellings if key in keys)
