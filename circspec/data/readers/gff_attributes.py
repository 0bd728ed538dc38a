"""The ninth column of GFF and GTF."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

import polars as pl

from circspec.data.readers.cells import Cells
from circspec.data.readers.delimiter import most
from circspec.data.readers.notation import infer
from circspec.data.readers.pairs import spread
from circspec.data.readers.splitting import cleaned

# Names and links between records stay text, so that ID=1 still equals Parent=1.
_IDENTIFIERS = ("ID", "Parent", "Name", "name", "gene", "gene_id", "gene_name", "transcript_id", "locus_tag", "group")
_QUOTED_PAIR = r'(?:"[^"]*"|[^;])+'


def has_equals_signs(attributes: Iterable[str]) -> bool:
    return most(re.match(r'[;"\s]*[^\s=;"]+=', each) is not None for each in attributes if each != ".")


def unescaped(values: pl.Series) -> pl.Series:
    escaped = values.filter(values.str.contains("%", literal=True)).unique()
    return values.replace(escaped, pl.Series([unquote(value) for value in escaped])) if len(escaped) else values


def attribute_columns(cells: Cells, column: str) -> dict[str, pl.Series]:
    """A typed column a key. Words with no key, as in GFF version 1, are the column `group`."""
    text = cells.labels(column)
    if text.str.starts_with('"').any():  # a spreadsheet quotes the whole cell
        text = text.to_frame().select(cleaned(pl.first(), quotes=True)).to_series()
    present = text.drop_nulls()
    if has_equals_signs(present.gather_every(len(present) // 100 + 1)):
        found = [unescaped(each) for each in spread(cells, column, text.str.split(";"), loose_key="group")]
    else:
        if text.str.contains("[#\t]").any():
            text = text.str.replace(r'^((?:"[^"]*"|[^"#])*[;\s])#.*', "$1").str.replace_all("\t", " ")
        pairs = text.str.extract_all(_QUOTED_PAIR)
        found = [_unquoted(each) for each in spread(cells, column, pairs, " ", loose_key="group")]
    columns = {}
    for values in found:
        key = values.name.lstrip("_*^").strip() or "group"
        values = values.set((values == "").fill_null(False), None).alias(key)
        columns[key] = values if key in _IDENTIFIERS else infer(values)
    return columns


def _unquoted(values: pl.Series) -> pl.Series:
    values = values.str.strip_chars('" ')
    return values.str.replace_all('"', "", literal=True) if values.str.contains('"', literal=True).any() else values
