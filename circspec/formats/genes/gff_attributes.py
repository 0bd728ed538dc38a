"""Parses the attributes in the ninth column of GFF and GTF."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

import polars as pl

from circspec.formats.text.cells import Cells
from circspec.formats.text.delimiter import majority
from circspec.formats.text.key_values import find_pairs, pivot_pairs
from circspec.formats.text.number_formats import infer, null_if
from circspec.formats.text.splitting import cleaned

# Names and links between records stay text, so that ID=1 still equals Parent=1.
_IDENTIFIERS = ("ID", "Parent", "Name", "name", "gene", "gene_id", "gene_name", "transcript_id", "locus_tag", "group")
_SINGLE = ("Name", "gene")  # which some converters write twice in one record
_QUOTED_PAIR = r'(?:"[^"]*"|[^; ])(?: *(?:"[^"]*"|[^; ]))*'
_TRAILING_COMMENT = r'^((?:"[^"]*"|[^"#])*[;\s])#.*'


def has_equals_signs(attributes: Iterable[str]) -> bool:
    return majority(re.match(r'[;"\s]*[^\s=;"]+=', each) is not None for each in attributes if each != ".")


def unescaped(values: pl.Series) -> pl.Series:
    marked = values.str.contains("%", literal=True)
    if not marked.any():
        return values
    escaped = values.filter(marked)
    spellings = escaped.unique()
    decoded = escaped.replace(spellings, pl.Series([unquote(value) for value in spellings]))
    return values.clone().scatter(marked.arg_true(), decoded)


def attribute_columns(cells: Cells, column: str) -> dict[str, pl.Series]:
    """Returns one typed column per key. Words with no key, as in GFF version 1, go to the column `group`."""
    text = cells.labels(column)
    if text.str.starts_with('"').any():  # a spreadsheet quotes the whole cell
        text = text.to_frame().select(cleaned(pl.first(), quotes=True)).to_series()
    present = text.drop_nulls()
    if has_equals_signs(present.gather_every(len(present) // 100 + 1)):
        padded = text.str.contains_any(["; ", " ;"]).any()
        found, decode = find_pairs(text, pl.first().str.split(";"), "=", padded), unescaped
    else:
        if text.str.contains_any(["#", "\t"]).any():
            text = text.str.replace(_TRAILING_COMMENT, "$1").str.replace_all("\t", " ")
        found, decode = find_pairs(text, pl.first().str.extract_all(_QUOTED_PAIR), " ", padded=False), _unquoted
    if found["value"].has_nulls():
        word = pl.col("key").cast(pl.String)
        loose = pl.when(pl.col("value").is_null()).then(pl.lit("group")).otherwise(word)
        found = found.with_columns(key=loose, value=pl.coalesce("value", word))

    def typed(values: pl.Series) -> pl.Series:
        values = null_if(decode(values), "").alias(values.name.strip() or "group")
        if values.name in _SINGLE and values.str.contains(",", literal=True).any():
            values = values.str.split(",").list.unique(maintain_order=True).list.join(",")
        return values if values.name in _IDENTIFIERS else infer(values)

    return {each.name: each for each in pivot_pairs(cells, column, found, len(text), finish=typed)}


def _unquoted(values: pl.Series) -> pl.Series:
    values = values.str.strip_chars('" ')
    return values.str.replace_all('"', "", literal=True) if values.str.contains('"', literal=True).any() else values
