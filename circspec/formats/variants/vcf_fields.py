"""Parses the header of a VCF, and its INFO and FORMAT fields into typed columns."""

import re
from collections.abc import Collection, Iterable

import polars as pl
from msgspec import Struct, field

from circspec.common.columns import finite
from circspec.formats.table import Sequence
from circspec.formats.text import number_formats
from circspec.formats.text.cells import Cells
from circspec.formats.text.headers import unique_names
from circspec.formats.text.tags import RESERVED

FIXED = ("CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO")

_MAX_ENTRIES = 4  # this many numbers of a list get their own column
_PROBED_ROWS = 64
_NUMBER_TYPES = ("Integer", "Float")
_META_LINE = re.compile(r"##(INFO|FORMAT|contig)=<(.*)")
_ATTRIBUTE = re.compile(r'(\w+)=("(?:[^"\\]|\\.)*"|[^,>]*)')
_VERSION_LINE = re.compile(r"(?i)##fileformat=VCFv?([0-9]{1,3})\.([0-9]{1,3})")
_ESCAPES = {f"%{ord(character):02X}": character for character in ":;=%,\r\n\t"}


class Declaration(Struct, frozen=True):
    """The `Type` and `Number` that the header declares for an INFO or FORMAT key."""

    type: str | None = None
    number: str = "."

    @property
    def is_tuple(self) -> bool:
        """Whether the entries mean different things, as the depths of AD do, so that none stands for the field."""
        return self.number in ("R", "G") or (self.number.isdecimal() and int(self.number) > 1)


class Header(Struct):
    """The columns, contigs and keys that the header of a VCF declares."""

    version: tuple[int, int] = (4, 2)
    columns: list[str] = field(default_factory=list)  # empty if there is no #CHROM line
    sequences: dict[str, Sequence] = field(default_factory=dict)
    info: dict[str, Declaration] = field(default_factory=dict)
    format: dict[str, Declaration] = field(default_factory=dict)
    tumour: str | None = None  # the sample that Mutect2 names as the tumour


def parse_header(lines: Iterable[str]) -> Header:
    header = Header()
    for line in lines:
        if meta := _META_LINE.match(line):
            given = {key.lower(): value.strip('" ') for key, value in reversed(_ATTRIBUTE.findall(meta[2]))}
            name = given.get("id", "")
            if meta[1] != "contig":
                declarations = header.info if meta[1] == "INFO" else header.format
                declarations[name.lstrip(RESERVED)] = Declaration(given.get("type"), given.get("number", "."))
            elif given.get("length", "").isdecimal() and int(given["length"]):
                header.sequences[name] = Sequence(name, int(given["length"]))
        elif version := _VERSION_LINE.match(line):
            header.version = int(version[1]), int(version[2])
        elif line.startswith("##tumor_sample="):
            header.tumour = line.partition("=")[2].strip()
        elif line.upper().startswith("#CHROM"):
            names = line.split("\t") if line.count("\t") >= len(FIXED) - 1 else line.split()
            header.columns = unique_names([*FIXED, "FORMAT", *names[len(FIXED) + 1 :]])[: max(len(names), len(FIXED))]
    return header


def info_columns(texts: dict[str, pl.Series], header: Header, height: int) -> list[pl.Series]:
    """Returns a column per INFO key, even one that is only declared, so that one spec fits every file of a caller."""
    unused = pl.repeat(None, height, dtype=pl.String, eager=True)
    return [
        _decoded(column, header)
        for key in filter(None, dict.fromkeys([*texts, *header.info]))
        for column in _typed(texts.get(key, unused.alias(key)), header.info.get(key, Declaration()))
    ]


def sample_columns(cells: Cells, header: Header, unread: Collection[str]) -> list[pl.Series]:
    """Returns the FORMAT columns: `GT` if there is one sample, or `TUMOR_GT` and so on if there are several."""
    every, height = cells.names[len(FIXED) + 1 :], cells.frame.height
    samples = [sample for sample in every if sample not in unread]
    if not samples:
        return []
    layouts = cells.labels("FORMAT")
    keys = {
        layout: [key.lstrip(RESERVED) for key in layout.split(":")]
        for layout in layouts.drop_nulls().unique(maintain_order=True)
    }
    # The samples are typed as one long column, which is faster and gives them all one type.
    fields = pl.concat([cells.frame[sample] for sample in samples]).str.split(":")
    typed = []
    for key in dict.fromkeys(key for layout in keys.values() for key in layout if key):
        places = {layout: names.index(key) for layout, names in keys.items() if key in names}
        if len(places) == len(keys) and len(set(places.values())) == 1:
            texts = fields.list.get(next(iter(places.values())), null_on_oob=True)
        else:
            index = layouts.replace_strict(places, default=None, return_dtype=pl.Int64)
            texts = fields.list.get(pl.concat([index] * len(samples)), null_on_oob=True)
        typed += _typed(texts.alias(key), header.format.get(key, Declaration()))
    typed = [_decoded(column, header) for column in typed]
    if len(every) == 1:
        return typed
    return [
        column.slice(at * height, height).alias(f"{sample}_{column.name}")
        for at, sample in enumerate(samples)
        for column in typed
    ]


def _decoded(column: pl.Series, header: Header) -> pl.Series:
    """Since VCF 4.3, a character that would end a field is percent-encoded."""
    is_encoded = header.version >= (4, 3) and column.dtype == pl.String and column.str.contains("%", literal=True).any()
    return column.str.replace_many(_ESCAPES) if is_encoded else column


def _typed(texts: pl.Series, declared: Declaration) -> list[pl.Series]:
    """Parses one field. A list of numbers gives `AF`, `AF_2` and so on; a tuple stays text and adds `AD_1`, `AD_2`."""
    if declared.type == "Flag" or (declared.type is None and (texts == "").all()):
        return [texts.is_not_null()]
    if declared.type not in (None, *_NUMBER_TYPES):
        return [_without_dots(texts)]
    listed = declared.is_tuple or texts.head(_PROBED_ROWS).str.contains(",", literal=True).any()
    if not listed and (numbers := _numbers(texts, declared)) is not None:
        return [numbers]
    count = min(_MAX_ENTRIES, max(texts.str.count_matches(",", literal=True).drop_nulls().unique(), default=0) + 1)
    columns = []
    for at, entries in enumerate(texts.str.split_exact(",", count - 1).struct.unnest()):
        numbers = _numbers(entries.alias(texts.name), declared)
        if numbers is None:
            return [_without_dots(texts)]
        columns.append(numbers.alias(f"{texts.name}_{at + 1}") if at or declared.is_tuple else numbers)
    return [_without_dots(texts), *columns] if declared.is_tuple else columns


def _numbers(texts: pl.Series, declared: Declaration) -> pl.Series | None:
    """Returns None unless every cell is a number or missing. Some callers declare Integer and write fractions."""
    if len(texts) > _PROBED_ROWS:
        probed = _numbers(texts.head(_PROBED_ROWS), declared)
        if probed is None:
            return None
        declared = Declaration("Float") if probed.dtype.is_float() else declared
    numbers = texts.cast(pl.Float64 if declared.type == "Float" else pl.Int64, strict=False)
    if numbers.null_count() > texts.null_count():
        unparsed = texts.filter(numbers.is_null() & texts.is_not_null())
        if not number_formats.missing(unparsed.head(1)).all() or not number_formats.missing(unparsed.unique()).all():
            return None if declared.type == "Float" else _numbers(texts, Declaration("Float"))
    return finite(numbers) if declared.type == "Float" else numbers


def _without_dots(texts: pl.Series) -> pl.Series:
    return texts.clear(len(texts)).zip_with(texts == ".", texts)
