"""The style that a data file gives to single rows, in our names or Circos's."""

from collections.abc import Collection, Iterator, Mapping

import polars as pl

from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.diagnostics import BadValueError, CircspecError, suggest
from circspec.formats.table import OPTION
from circspec.style.properties import BadCellError, Property
from circspec.style.theme import Theme


def rename_row_options(data: Dataset, meanings: Mapping[str, str | bool], names: Collection[str]) -> Dataset:
    """Renames the rows' options to the properties that they set. `false` drops an option."""
    rows = data.rows
    kept: dict[str, list[str]] = {}
    for key, name in meanings.items():
        if name is not False and name not in names:
            raise BadValueError(f"'{name}' is not a property of these marks", suggest(str(name), names, "properties"))
        if name is not False and OPTION + key in rows.columns:
            kept.setdefault(f"{OPTION}{name}", []).insert(0, OPTION + key)
    spent = {OPTION + key for key in meanings}
    renamed = [
        pl.coalesce(*keys, *([name] if name in rows.columns and name not in spent else [])).alias(name)
        for name, keys in kept.items()
    ]
    return data.with_rows(rows.with_columns(renamed).drop(spent - set(kept), strict=False))


def row_styles(
    data: Dataset, properties: Mapping[str, Property], filled: bool, theme: Theme
) -> Iterator[tuple[str, pl.Series]]:
    """Yields properties and their values, weakest first, with null where a row has none. Lines are not `filled`."""

    def parsed(kind: Property, key: str) -> pl.Series:
        try:
            return kind.parse_column(data.rows[OPTION + key], theme)
        except BadCellError as fault:
            place = data.ledger.place(data.rows.row(fault.row, named=True))
            column = (place.text or "").lower().find(key) + 1
            named = BadValueError(f"{key}: {fault}", fault.hint, option=key, **fault.about)
            raise CircspecError(named.at(replace(place, column=column or None), "bad_option")) from None

    keys = {column.removeprefix(OPTION) for column in data.rows.columns if column.startswith(OPTION)}
    if filled and {"color", "fill_color"} <= keys and "stroke" in properties:
        # When there is a fill_color, Circos's color is the outline.
        has_fill = data.rows[OPTION + "fill_color"].is_not_null()
        yield "stroke", pl.select(pl.when(has_fill).then(parsed(properties["stroke"], "color"))).to_series()
    for name, kind in properties.items():
        for key, parse in kind.implied_by.items():
            if key in keys:
                yield name, parsed(replace(kind, parse=parse), key)
        spellings = (*kind.circos_names, name)
        if name == "color":
            spellings = ("color", "fill_color") if filled else ("fill_color", "color")
        yield from ((name, parsed(kind, key)) for key in spellings if key in keys)
