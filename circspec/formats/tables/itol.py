"""Reads iTOL's annotation files, which give traits of a tree's leaves, as plain tables."""

import re

import polars as pl

from circspec.diagnostics import error, listing
from circspec.formats.io.source import Source
from circspec.formats.table import LINE

_FIRST_LINE = re.compile(r"(DATASET_[A-Z]+|TREE_COLORS|LABELS|POPUP_INFO|COLLAPSE|SPACING|PRUNE)[\s,]*")
_SEPARATORS = {"TAB": "\t", "COMMA": ",", "SPACE": " "}
_ONE_NUMBER = ("DATASET_SIMPLEBAR", "DATASET_GRADIENT")
_FIELDS = ("DATASET_MULTIBAR", "DATASET_HEATMAP", "DATASET_BINARY")
_KINDS = ("DATASET_COLORSTRIP", "DATASET_TEXT", *_ONE_NUMBER, *_FIELDS)

Settings = dict[str, list[str]]


def is_itol(source: Source) -> bool:
    request = source.request
    if request.format or request.delimiter or request.header is not None or source.is_binary or source.is_workbook:
        return False
    lines = (line for line in source.head if line.strip() and not line.startswith("#"))
    return bool(_FIRST_LINE.fullmatch(next(lines, ""))) and any(line.startswith("SEPARATOR") for line in lines)


def as_table(source: Source) -> Source:
    """Returns a source whose columns are the leaf, and each trait under its label."""
    numbered = enumerate(source.text.decode().split("\n"), 1)
    lines = {number: line.strip(" ") for number, line in numbered if line.strip() and not line.startswith("#")}
    first = min(lines)
    kind = lines[first].strip(" \t,")
    if kind not in _KINDS:
        message = f"this is a {kind} file for iTOL, which circspec does not read as data"
        hint = f"give a table with a row for each leaf, or one of {listing(_KINDS, len(_KINDS))}"
        raise error("unknown_format", message, source.place(first), hint)
    start = next((number for number, line in lines.items() if line.strip(" \t,") == "DATA"), None)
    if start is None:
        raise error("bad_data", "this file for iTOL has no line DATA", source.place(first), "add it above the rows")
    separator = _separator(source, lines)
    settings = _settings([line for number, line in lines.items() if number < start], separator)
    rows = pl.DataFrame({LINE: list(lines), "text": list(lines.values())}).filter(pl.col(LINE) > start)
    cells = rows["text"].str.split(separator)
    table = source.with_request(source.request)
    table.frame = pl.DataFrame(
        [_cell(cells, 0).alias("leaf"), *_traits(source, kind, settings, rows[LINE], cells), rows[LINE]]
    )
    return table


def _separator(source: Source, lines: dict[int, str]) -> str:
    number = next(number for number, line in lines.items() if line.startswith("SEPARATOR"))
    word = lines[number].removeprefix("SEPARATOR").strip(" \t,")
    if word not in _SEPARATORS:
        raise error("bad_data", f"unknown separator '{word}'", source.place(number), "write TAB, COMMA or SPACE")
    return _SEPARATORS[word]


def _settings(lines: list[str], separator: str) -> Settings:
    split = ([cell.strip() for cell in line.rstrip(separator).split(separator)] for line in lines)
    return {cells[0]: cells[1:] for cells in split}


def _cell(cells: pl.Series, at: int) -> pl.Series:
    return cells.list.get(at, null_on_oob=True).str.strip_chars().replace("", None)


def _traits(source: Source, kind: str, settings: Settings, lines: pl.Series, cells: pl.Series) -> list[pl.Series]:
    label = " ".join(settings.get("DATASET_LABEL", [])) or "trait"
    if kind == "DATASET_TEXT":
        return [_cell(cells, 1).alias(_unused(label, []))]
    if kind == "DATASET_COLORSTRIP":
        colors = _cell(cells, 1).str.to_lowercase()
        legend = zip(settings.get("LEGEND_COLORS", []), settings.get("LEGEND_LABELS", []), strict=False)
        by_color = {color.lower(): name for color, name in legend}
        in_legend = colors.replace_strict(by_color, default=None, return_dtype=pl.String)
        return [in_legend.fill_null(_cell(cells, 2)).fill_null(colors).alias(_unused(label, []))]
    labels = [label] if kind in _ONE_NUMBER else settings.get("FIELD_LABELS", [label])
    traits: list[pl.Series] = []
    for at, name in enumerate(labels, 1):
        numbers = _numbers(source, _cell(cells, at), lines).alias(_unused(name, traits))
        is_binary = kind == "DATASET_BINARY"
        traits.append((numbers == 1).replace_strict({True: "yes", False: "no"}, default=None) if is_binary else numbers)
    return traits


def _numbers(source: Source, texts: pl.Series, lines: pl.Series) -> pl.Series:
    texts = texts.replace(["X", "NA"], None)
    numbers = texts.cast(pl.Float64, strict=False)
    if len(wrong := (numbers.is_null() & texts.is_not_null()).arg_true()):
        message = f"expected a number, found '{texts[wrong[0]]}'"
        raise error("bad_data", message, source.place(lines[wrong[0]]), "write X for a value that is missing")
    return numbers


def _unused(label: str, traits: list[pl.Series]) -> str:
    """Labels may repeat, but the names of columns may not."""
    is_taken = not label or label in ("leaf", LINE, *(each.name for each in traits))
    return f"{label} {len(traits) + 1}".strip() if is_taken else label
