"""Reads GenBank flat files.

gb-io parses the features. This module makes up for three of its limits: it gives no line numbers, it drops the name,
length and topology of a LOCUS line with unusual spacing, and it reads a misspelt location as a shorter one.
"""

import io
import re
from collections.abc import Iterator
from typing import Any

import polars as pl
from msgspec import Struct

from circspec.diagnostics import CircspecError, Log, counted, error
from circspec.formats.format import Format
from circspec.formats.genes.genbank_location import locate
from circspec.formats.io.binary import library_errors
from circspec.formats.io.compression import CHUNK_BYTES
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import sequence_table
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, LINE, Request, Sequence, Table
from circspec.formats.text.cells import Cells
from circspec.formats.text.key_values import pivot_lists
from circspec.formats.text.tags import add_file_columns

_LOCUS_START = re.compile(rb"\nLOCUS\b")
_LOCUS = re.compile(r"LOCUS\s*(?P<name>.*?)(?P<gap>\s*)(?P<length>[0-9]+)\s+(?:bp|aa|rc)\b", re.IGNORECASE)
_FEATURE_TABLE = re.compile(rb"\nFEATURES.*((?:\n(?:[ \t].*)?(?=\n|\Z))*)")
_FEATURE = re.compile(r"^ {1,10}([^\s/]\S*)[ \t]*(.*(?:\n {11,}[^/\s].*)*)", re.MULTILINE)
_PART = r"(?:[A-Za-z][\w.]*:)?[<>]?[1-9][0-9]*(?:(?:\.\.|\^)[<>]?[1-9][0-9]*>?)?"
_LOCATION = re.compile(rf"(?:(?:(?:complement|join|order|bond)\()*{_PART}\)*(?:,|$))+")
_NOT_LETTERS = b"0123456789 \t\n"
_NO_ACCESSION = ("", ".", "unknown", "<unknown", "none")
_BARE = "\0"  # stands for the value of a qualifier that has none
_INDENT = " " * 21
_NAME_KEYS = ("label", "gene", "name", "standard_name", "locus_tag", "product", "mobile_element_type", "organism")
_SCHEMA: dict[str, Any] = {
    "chrom": pl.String,
    "type": pl.String,
    "strand": pl.String,
    "partial": pl.Boolean,
    BLOCK_STARTS: pl.List(pl.Int64),
    BLOCK_ENDS: pl.List(pl.Int64),
    LINE: pl.UInt32,
}


class _Record(Struct, frozen=True):
    """One entry of the file, from its LOCUS line to `//`. Its feature table is still text."""

    line: int
    locus: str
    accessions: tuple[str, ...]  # with its version, and without
    length: int
    circular: bool
    features: str
    features_line: int
    letters: bytes


def _records(source: Source, log: Log) -> list[_Record]:
    before, *bodies = _LOCUS_START.split(b"\n" + source.text)
    if not bodies:
        raise _fail(source, 1, "expected a LOCUS line", "set `format` if this is not a GenBank file")
    records, line = [], before.count(b"\n") + 1
    for body in bodies:
        records.append(_record(source, b"LOCUS" + body, line, log))
        line += body.count(b"\n") + 1
    return records


def _record(source: Source, text: bytes, line: int, log: Log) -> _Record:
    text, closed, after = text.partition(b"\n//")
    if re.search(rb"\n(?:FEATURES|ORIGIN)", after):
        place = line + text.count(b"\n") + 2
        raise _fail(
            source, place, "the record after this point has no LOCUS line", "start each record with a LOCUS line"
        )
    text, _, origin = text.partition(b"\nORIGIN")
    letters = origin.partition(b"\n")[2].translate(None, _NOT_LETTERS)
    table = _FEATURE_TABLE.search(text)
    header = text[: table.start() if table else None].decode()
    first = header.partition("\n")[0]
    locus, length = _name_and_length(source, first, line, len(letters))
    if not closed and not letters:
        raise _fail(source, line, "this record does not end with //", "if the file is truncated, copy it again")
    if table and (stray := text[table.end() + 1 :]) and not re.match(rb"[A-Z_]{3,}\b", stray):
        place = line + text.count(b"\n", 0, table.end() + 1)
        raise _fail(source, place, "expected a feature or a qualifier", "indent this line like the others")
    if re.search(r"\nACCESSION.*REGION:", header):
        message = "this record is a region of a longer sequence, and its positions count from the region's start"
        log.warn("genbank_region", message, source.place(line), "use the whole record to draw it with other data")
    words = (re.search(rf"\n{key}[ \t]+(\S+)", header) for key in ("VERSION", "ACCESSION"))
    return _Record(
        line=line,
        locus=locus,
        accessions=tuple(word[1] for word in words if word and _is_accession(word[1])),
        length=length,
        circular=bool(re.search(r"(?i)\s(?:bp|aa|rc)\s.*circular", first)),
        features=table[1].decode().expandtabs() if table else "",
        features_line=line + text.count(b"\n", 0, table.start(1)) if table else line,
        letters=letters,
    )


def _is_accession(word: str) -> bool:
    return word.lower() not in _NO_ACCESSION and not word.replace(".", "").isdecimal()


def _name_and_length(source: Source, text: str, line: int, bases: int) -> tuple[str, int]:
    found = _LOCUS.match(text)
    if found is None and bases:
        return next(iter(text.split()[1:]), ""), bases
    if found and not found["gap"] and bases and found["length"].endswith(str(bases)):
        # Prokka lets a long name run into the length.
        return (found["name"] + found["length"]).removesuffix(str(bases)), bases
    if found is None or (found["name"] and not found["gap"] and not bases):
        raise _fail(source, line, "expected a name and a length", "write them like this: LOCUS  pUC19  2686 bp")
    if bases and bases != int(found["length"]):
        message = f"this record declares {int(found['length']):,} bases but has {bases:,}"
        raise _fail(source, line, message, "if the file is truncated, copy it again")
    return found["name"], int(found["length"])


def _sequences(source: Source, records: list[_Record]) -> list[Sequence]:
    """Names each sequence by its accession, or by its locus if records have the same accession."""
    accessions = [record.accessions[0] for record in records if record.accessions]
    distinct = len(set(accessions)) == len(accessions)
    sequences = []
    for record in records:
        names = [*record.accessions, record.locus] if distinct else [record.locus]
        name, *aliases = dict.fromkeys(filter(None, names)) or [source.path.name.partition(".")[0]]
        sequences.append(Sequence(name, record.length, circular=record.circular, aliases=tuple(aliases)))
    return sequences


def _features(source: Source, record: _Record) -> Iterator[tuple[Any, int, bool]]:
    """Returns each feature as gb-io reads it, with its line and whether it is partial."""
    import gb_io

    found = list(_FEATURE.finditer(record.features))
    line, passed = record.features_line, 0
    lines, partial, tidied = (
        [],
        [],
        ["LOCUS       x 0 bp DNA linear UNK 01-JAN-2000\nFEATURES             Location/Qualifiers"],
    )
    for feature, following in zip(found, [*found[1:], None], strict=False):
        line += record.features.count("\n", passed, feature.start())
        passed = feature.start()
        location = re.sub(r"\s|,gap\(\w*\)", "", feature[2])
        if not _LOCATION.fullmatch(location) or location.count("(") != location.count(")"):
            hint = "positions start at 1, as in 10..90, complement(10..90) or join(10..40,60..90)"
            raise _fail(source, line, f"expected a location for {feature[1]}, found '{location[:60]}'", hint)
        lines.append(line)
        partial.append("<" in location or ">" in location)
        tidied.append(f"     {feature[1]:<15} {re.sub('[<>]', '', location)}")
        qualifiers = record.features[feature.end() : following.start() if following else None].split("\n")
        tidied += [_INDENT + text for text in map(str.strip, qualifiers) if text]
    hint = 'look for a qualifier without its leading / or its closing "'
    fault = _fail(source, record.features_line, "cannot read this table of features", hint)
    with library_errors(fault):
        features = gb_io.load(io.BytesIO("\n".join([*tidied, "//\n"]).encode()))[0].features if found else []
    if len(features) != len(lines):
        raise fault
    return zip(features, lines, partial, strict=True)


def _feature_rows(source: Source, records: list[_Record], sequences: list[Sequence]) -> pl.DataFrame:
    features: list[tuple[Any, ...]] = []
    qualifiers = []
    for record, sequence in zip(records, sequences, strict=True):
        for feature, line, partial in _features(source, record):
            qualifiers.append(
                [each.key if each.value is None else f"{each.key}={each.value}" for each in feature.qualifiers]
            )
            place = locate(feature.location, record.length, record.circular)
            starts, ends = map(list, zip(*place.blocks, strict=True)) if place else (None, None)
            features.append((sequence.name, feature.kind, place and place.strand, partial, starts, ends, line))
    rows = pl.DataFrame(features, _SCHEMA, orient="row")
    cells = Cells(source, rows.select(LINE))
    texts = pivot_lists(cells, "the feature table", pl.Series(qualifiers, dtype=pl.List(pl.String)), bare=_BARE)
    flags = {text.name for text in texts if (text == _BARE).all()}
    cells = cells.with_columns(*(text.str.replace_many(["\n", _BARE], [" ", "true"]) for text in texts))
    joined = pl.col(BLOCK_STARTS).list.len() > 1
    rows = rows.with_columns(
        pl.when(joined).then(pl.col(BLOCK_STARTS, BLOCK_ENDS)).name.keep(),
        start=pl.col(BLOCK_STARTS).list.min(),
        end=pl.col(BLOCK_ENDS).list.max(),
        name=_name(cells),
    )
    typed = [cells.frame[key].is_not_null() if key in flags else cells.inferred(key) for key in cells.names]
    return add_file_columns(rows, typed, "qualifier")


def _name(cells: Cells) -> pl.Expr:
    """Returns the first qualifier that names a feature. For an RNA, the product is preferred to the locus tag."""
    given = {key: pl.lit(cells.frame[key]) for key in _NAME_KEYS if key in cells.names}
    names = list(given.values())
    if "product" in given and "locus_tag" in given:
        names.insert(
            list(given).index("locus_tag"), pl.when(pl.col("type").is_in(["tRNA", "rRNA"])).then(given["product"])
        )
    return pl.coalesce(*names, "type")


def _read(source: Source, request: Request, log: Log) -> Table:
    records = _records(source, log)
    sequences = _sequences(source, records)

    def bases() -> Iterator[tuple[str, int, bytes]]:
        for record, sequence in zip(records, sequences, strict=True):
            for offset in range(0, len(record.letters), CHUNK_BYTES):
                yield sequence.name, offset, record.letters[offset : offset + CHUNK_BYTES]

    bare = [record for record in records if not record.letters]
    if request.shape == "bases" and bare:
        hint = "download the full record, or use a FASTA file"
        message = f"{counted(len(bare), 'record')} with no bases after ORIGIN"
        if len(bare) == len(records):
            raise error("no_bases", f"this file has only {message}", source.place(bare[0].line), hint)
        log.warn("no_bases", f"this file has {message}", source.place(bare[0].line), hint)
    if request.shape in ("sectors", "bases"):
        lines = pl.Series(LINE, [record.line for record in records], pl.UInt32)
        return sequence_table(source, request, sequences, bases, lines)
    rows = _feature_rows(source, records, sequences)
    elsewhere = rows["start"].null_count() if request.shape == "intervals" else 0
    if elsewhere:
        return Table(rows.drop_nulls("start"), tuple(sequences), {"on_another_sequence": elsewhere})
    return Table(rows, tuple(sequences))


def _fail(source: Source, line: int, message: str, hint: str) -> CircspecError:
    return error("bad_data", message, source.place(line), hint)


def _recognises(source: Source) -> bool:
    start = "\n".join(source.head[:100])
    return bool(
        re.search(r"(?m)^LOCUS\b(?:.*[0-9] +(?:bp|aa|rc)\b|.*\n(?:DEFINITION|ACCESSION|FEATURES|ORIGIN)\b)", start)
    )


GENBANK = Format(
    name="genbank",
    summary="Annotated sequences, named by accession.version. The accession alone and the locus are aliases",
    endings=(".gb", ".gbk", ".gbff", ".gbf", ".genbank", ".ape"),
    shapes=("intervals", "sectors", "bases"),
    coordinates="1-based, inclusive; a join is one row with blocks",
    columns="`type`, `strand`, `name`, `partial`, and each qualifier. "
    "A qualifier with no value, such as `pseudo`, is true or false",
    recognises=_recognises,
    read=_read,
    aliases=("gb", "gbk"),
)
