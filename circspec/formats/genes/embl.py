"""Reads EMBL flat files. Biopython reads each record's identity and bases, and its features are read as GenBank's."""

import io
import re
import warnings
from functools import partial
from typing import Any

from circspec.diagnostics import CircspecError, Log, error
from circspec.formats.format import Format
from circspec.formats.genes.feature_table import parse_features
from circspec.formats.genes.records import FIELDS, Record, record_table
from circspec.formats.io.binary import library_errors
from circspec.formats.io.source import Source
from circspec.formats.sequences.biosource import of_flat_file
from circspec.formats.table import Request, Table
from circspec.formats.text.cells import TRUNCATED_HINT

_RECORD_START = re.compile(r"\n(?=ID[ \t])")
_SEQUENCE = re.compile(r"\nSQ\b.*")
_NOT_BASES = re.compile(r"[^A-Za-z0-9*.\- \n]")
# The template for submissions to ENA has XXX in every field, and the sequence's name on a line of its own.
_PLACEHOLDER = "XXX"
_SUBMITTED_NAME = re.compile(r"\nAC \* _?(\S+)")
_ID_FIELDS = 7  # since 2006


def _records(source: Source) -> list[Record]:
    before, *texts = _RECORD_START.split("\n" + source.text.decode().expandtabs(5))
    if not texts:
        hint = "start each record with an ID line, or set `format` if this is not an EMBL file"
        raise _fail(source, 1, "expected an ID line", hint)
    records, line = [], before.count("\n") + 1
    for text in texts:
        records.append(_record(source, text, line))
        line += text.count("\n") + 1
    return records


def _record(source: Source, text: str, line: int) -> Record:
    text, closed, after = text.partition("\n//")
    if re.search(r"\n(?:FT|SQ)\b", after):
        place = line + text.count("\n") + 2
        raise _fail(source, place, "the record after this point has no ID line", "start each record with an ID line")
    header, sequence = [*_SEQUENCE.split(text, 1), ""][:2]
    if not closed and not sequence.strip():
        raise _fail(source, line, "this record does not end with //", TRUNCATED_HINT)
    if stray := _NOT_BASES.search(sequence):
        place = line + header.count("\n") + 1 + sequence.count("\n", 0, stray.start())
        raise _fail(
            source, place, f"expected bases, found '{stray[0]}'", "keep only bases and counts after the SQ line"
        )
    first = header.partition("\n")[0]
    entry = _entry(source, header, sequence, line)
    letters = bytes(entry.seq) if sequence.strip() else b""
    stated = re.search(r"(?i)\b([0-9]{1,15}) +(?:BP|AA)\b", first) or re.search(r"\nSQ +Sequence +([0-9]{1,15}) ", text)
    length = int(stated[1]) if stated else len(letters)
    if letters and len(letters) != length:
        raise _fail(source, line, f"this record declares {length:,} bases but has {len(letters):,}", TRUNCATED_HINT)
    if not length:
        raise _fail(source, line, "this record has no length", "end its ID line with the length, as in 2686 BP.")
    submitted = _SUBMITTED_NAME.search(header)
    names = (entry.id, *entry.annotations.get("accessions", ())[:1])
    table, table_line = _feature_table(source, header, line)
    return Record(
        line=line,
        locus=submitted[1] if submitted else "" if entry.name == _PLACEHOLDER else entry.name,
        length=length,
        circular=re.search(r"(?i);\s*circular\b", first) is not None,
        letters=letters,
        features=partial(parse_features, source, table, table_line, length),
        accessions=tuple(name for name in names if re.fullmatch(r"[A-Z]+(?:_[A-Z]*)?[0-9]+(?:\.[0-9]+)?", name)),
        other_names=tuple(name for name in names if not name.startswith((_PLACEHOLDER, "<unknown"))),
        biosource=of_flat_file(header),
    )


def _entry(source: Source, header: str, sequence: str, line: int) -> Any:
    """Returns Biopython's record. It is given only the lines that are used, so that a fault in a citation is none."""
    from Bio import SeqIO

    first = re.sub(r"^ID +", "ID   ", header.partition("\n")[0].strip())
    if len(fields := first.split(";")) == _ID_FIELDS:
        # Biopython rejects a placeholder for the molecule or the length. Only the name and the version are needed.
        first = ";".join([*fields[:2], " linear; DNA; STD; UNC; 0 BP."])
    names = re.findall(r"(?m)^(?:AC|SV)   \S.*", header)
    bases = [f"     {text}" for text in map(str.strip, sequence.split("\n")) if text]
    hint = "write the ID line like this: ID   X56734; SV 1; linear; mRNA; STD; PLN; 1859 BP."
    fault = _fail(source, line, "cannot read the ID line of this record", hint)
    with library_errors(fault), warnings.catch_warnings(action="ignore"):
        text = "\n".join([first, *names, "SQ   ", *bases, "//\n"])
        return SeqIO.read(io.StringIO(text), "embl")  # type: ignore[no-untyped-call]


def _feature_table(source: Source, header: str, line: int) -> tuple[str, int]:
    """Returns the FT lines laid out as in GenBank, and the number of the first."""
    start = header.find("\nFT ") + 1
    if not start:
        return "", line
    line += header.count("\n", 0, start)
    if stray := re.compile(r"(?m)^(?![A-Z]{2}\b).*\S").search(header, start):
        place = line + header.count("\n", start, stray.start())
        raise _fail(source, place, "expected a feature or a qualifier", "start this line with FT, like the others")
    return "\n".join(f"  {text[2:]}" if text.startswith("FT") else "" for text in header[start:].split("\n")), line


def _read(source: Source, request: Request, log: Log) -> Table:
    return record_table(source, request, log, lambda source, _: _records(source))


def _fail(source: Source, line: int, message: str, hint: str) -> CircspecError:
    return error("bad_data", message, source.place(line), hint)


def _recognises(source: Source) -> bool:
    """A table may have a first column named ID, but its next row has no line code."""
    start = "\n".join(filter(str.strip, source.head[:100]))
    return (
        re.search(r"(?m)^ID[ \t]+\S.*;.*\n(?:XX *$|(?:AC|AH|CC|DE|DT|FH|FT|PA|PR|SQ|SV)(?:   |$))", start) is not None
    )


EMBL = Format(
    name="embl",
    summary="Annotated sequences from ENA, named by accession.version",
    endings=(".embl", ".emb"),
    shapes=("intervals", "sectors", "bases"),
    coordinates="1-based, inclusive; a join is one row with blocks",
    columns="as `genbank`",
    recognises=_recognises,
    read=_read,
    fields={"chrom": "ID"} | FIELDS,
)
