"""Parses Circos's option strings, such as `color=(255,0,0),z=5`."""

import re
from collections.abc import Collection, Sequence

import polars as pl

from circspec.common.columns import FEW, distinct, matches, repeated
from circspec.formats.table import OPTION
from circspec.formats.text.cells import Cells
from circspec.formats.text.columns_key import with_free_name
from circspec.formats.text.key_values import find_pairs, pivot_pairs
from circspec.formats.text.number_formats import infer, null_if
from circspec.formats.text.splitting import WHITESPACE

_KEY = r"[A-Za-z][\w.-]*\s*="
_STARTS_WITH_KEY = rf"^\[?\s*{_KEY}"
_INFO_FIELD = rf"^[^,]*;{_KEY}"  # as VCF and GFF write them
# A value runs on over commas until the next key.
_PAIR = rf"{_KEY}(?:\([^)]*\)|\[[^\]]*\]|[^,])*(?:,|$)(?:[^,=]*(?:,|$))*"
_PLAIN_PAIR = r"[a-z][a-z0-9_]*=[-+.#A-Za-z0-9_]+"
_PLAIN_PAIRS = re.compile(rf"{_PLAIN_PAIR}(?:,{_PLAIN_PAIR})*")
_MAX_PLAIN_KEYS = 32
_PROBED_ROWS = 20_000


def is_options(cell: str) -> bool:
    return bool(re.match(_STARTS_WITH_KEY, cell)) and not re.match(_INFO_FIELD, cell)


def extract_options(cells: Cells, columns: Sequence[str]) -> tuple[Cells, pl.Series | None]:
    """Moves option strings out of `columns` into one Series, which is named after the first column that has any."""
    options: pl.Series | None = None
    spaced = cells.delimiter == WHITESPACE
    for name in columns:
        text = cells.frame[name]
        if text.dtype != pl.String or (options is None and not matches(text, "=").any()):
            continue
        found = matches(text, _STARTS_WITH_KEY)
        if matches(text, ";").any():
            found &= ~matches(text, _INFO_FIELD)
        nulls = repeated(None, pl.String, len(text))
        if options is not None:
            # Words that follow an option string continue it, as in `color=(255, 0, 0)`.
            separator = pl.select(
                pl.when(found).then(pl.lit(",")).otherwise(pl.lit(" " if spaced else ","))
            ).to_series()
            found |= options.is_not_null() & text.is_not_null() & (spaced or cells.delimiter == ",")
            options = (options + separator + text).fill_null(text).zip_with(found, options)
        elif found.any():
            options = text.zip_with(found, nulls)
        cells = cells.with_columns(nulls.zip_with(found, text).alias(name))
    return cells, options


def check_options(cells: Cells, column: str) -> None:
    """Rejects anything that `extract_options` left in a column with the header `options`."""
    hint = "write options like this: color=red,z=5"
    text = cells.text(column)
    cells.refuse(~text.str.contains(r"^(?:\.|-|NA)$"), column, "expected options, found {}", hint)


def option_columns(cells: Cells, options: pl.Series, taken: Collection[str]) -> list[pl.Series]:
    """Returns two columns per key: text under `OPTION`, and typed values (as `file_key` if the name is taken)."""
    # Most files repeat a few strings, and then each is parsed once.
    repeats = len(options) > _PROBED_ROWS // 2 > options.head(_PROBED_ROWS).n_unique()
    strings = options.drop_nulls().unique(maintain_order=True) if repeats else options
    index = options.cast(pl.Enum(strings)).to_physical() if repeats else None
    values_by_key = _split_plain(strings) or _split_any(cells, strings)
    columns = [values.alias(OPTION + key) for key, values in values_by_key.items()]
    for key, values in values_by_key.items():
        others = [*taken, *(values_by_key.keys() - {key}), *(each.name for each in columns)]
        columns.append(with_free_name(infer(values).alias(key), others))
    return columns if index is None else [column.gather(index) for column in columns]


def _split_plain(strings: pl.Series) -> dict[str, pl.Series] | None:
    """Parses a few simple strings such as `color=red,z=5` quickly. Returns None if there are many, or complex ones."""
    if len(strings) > FEW or not all(map(_PLAIN_PAIRS.fullmatch, texts := distinct(strings))):
        return None
    parsed = {text: dict(pair.split("=") for pair in text.split(",")) for text in texts}
    keys = dict.fromkeys(key for pairs in parsed.values() for key in pairs)
    if len(keys) > _MAX_PLAIN_KEYS:
        return None
    rows = [parsed.get(text, {}) for text in strings.to_list()]
    return {key: pl.Series(key, [pairs.get(key) for pairs in rows], pl.String) for key in keys}


def _split_any(cells: Cells, strings: pl.Series) -> dict[str, pl.Series]:
    if strings.str.starts_with("[").any():
        strings = strings.str.replace(r"^\[(.*)\]$", "$1")
    values_by_key: dict[str, pl.Series] = {}
    found = find_pairs(strings, pl.first().str.extract_all(_PAIR), "=", padded=False)
    for values in pivot_pairs(cells, strings.name, found, len(strings), last_wins=True, finish=_unwrapped):
        key = values.name.strip().lower()
        values_by_key[key] = values.fill_null(values_by_key[key]) if key in values_by_key else values
    return values_by_key


def _unwrapped(values: pl.Series) -> pl.Series:
    values = values.str.strip_chars(", ")
    if not values.str.contains(r'^[(\["]').any():
        return null_if(values, "")
    for opening, closing in ("()", "[]", '""'):
        wrapped = (values.str.starts_with(opening) & values.str.ends_with(closing)).fill_null(False)
        if wrapped.any():
            values = values.str.strip_prefix(opening).str.strip_suffix(closing).zip_with(wrapped, values)
    return null_if(values, "")
