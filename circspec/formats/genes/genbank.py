"""Reads GenBank flat files, and Prodigal's likeness of them.

The header is parsed here because gb-io drops the name, length and topology of a LOCUS line with unusual spacing.
"""

import re
from functools import partial

from circspec.diagnostics import CircspecError, Log, error
from circspec.formats.format import Format
from circspec.formats.genes.feature_table import parse_features
from circspec.formats.genes.prodigal import SEQUENCE_DATA, sequence_in
from circspec.formats.genes.records import FIELDS, Record, record_table
from circspec.formats.io.source import Source
from circspec.formats.sequences.biosource import of_flat_file
from circspec.formats.table import Request, Table
from circspec.formats.text.cells import TRUNCATED_HINT

_LOCUS_START = re.compile(rb"\nLOCUS\b")
_LOCUS = re.compile(r"LOCUS\s*(?P<name>.*?)(?P<gap>\s*)(?P<length>[0-9]+)\s+(?:bp|aa|rc)\b", re.IGNORECASE)
_PRODIGAL = re.compile(rb"(?m)^DEFINITION +" + SEQUENCE_DATA)
_FEATURE_TABLE = re.compile(rb"\nFEATURES.*((?:\n(?:[ \t].*)?(?=\n|\Z))*)")
_SOURCE_FEATURE = 5000  # characters at the start of the features, which hold the `source`
_NOT_LETTERS = b"0123456789 \t\n"
_PLACEHOLDERS = ("", ".", "unknown", "<unknown", "none", "exported", "exported file", "untitled")
# Editors write free text, sizes and their own identifiers (a URN or a UUID) where the accession belongs.
_ACCESSION = re.compile(r"(?!urn\.|\w{8}(?:-\w{4}){3}-\w{12}$)(?=\D*\d)[A-Za-z][\w.|-]*")
_AFTER_ACCESSION = re.compile(r"\s*$|\s+(?:GI:|REGION:|[A-Z]+_?[A-Z0-9]*[0-9]\b)")


def _as_locus(found: re.Match[bytes]) -> bytes:
    sequence = sequence_in(found)
    return f"LOCUS  {sequence.name}  {sequence.end} bp  {'circular' if sequence.circular else 'linear'}".encode()


def _records(source: Source, log: Log) -> list[Record]:
    text = b"\n" + source.text
    # Prodigal writes no LOCUS lines.
    before, *bodies = _LOCUS_START.split(text if _LOCUS_START.search(text) else _PRODIGAL.sub(_as_locus, text))
    if not bodies:
        raise _fail(source, 1, "expected a LOCUS line", "set `format` if this is not a GenBank file")
    records, line = [], before.count(b"\n") + 1
    for body in bodies:
        records.append(_record(source, b"LOCUS" + body, line, log))
        line += body.count(b"\n") + 1
    return records


def _record(source: Source, text: bytes, line: int, log: Log) -> Record:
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
        raise _fail(source, line, "this record does not end with //", TRUNCATED_HINT)
    if table and (stray := text[table.end() + 1 :]) and not re.match(rb"[A-Z_]{3,}\b", stray):
        place = line + text.count(b"\n", 0, table.end() + 1)
        raise _fail(source, place, "expected a feature or a qualifier", "indent this line like the others")
    if re.search(r"\nACCESSION.*REGION:", header):
        message = "this record is a region of a longer sequence, and its positions count from the region's start"
        log.warn("genbank_region", message, source.place(line), "use the whole record to draw it with other data")
    accessions, other_names = _identifiers(header, locus)
    features = table[1].decode().expandtabs() if table else ""
    features_line = line + text.count(b"\n", 0, table.start(1)) if table else line
    return Record(
        line=line,
        locus=locus,
        length=length,
        circular=bool(re.search(r"(?i)\s(?:bp|aa|rc)\s.*circular", first)),
        letters=letters,
        features=partial(parse_features, source, features, features_line, length),
        accessions=accessions,
        other_names=other_names,
        biosource=of_flat_file(f"{header}\n{features[:_SOURCE_FEATURE]}"),
    )


def _identifiers(header: str, locus: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Returns the first words of VERSION and ACCESSION: those that are accessions, and those that are not."""
    accessions, others = [], []
    for key in ("VERSION", "ACCESSION"):
        found = re.search(rf"\n{key}[ \t]+(\S+)(.*)", header)
        if found is None or found[1].lower() in _PLACEHOLDERS or found[1].replace(".", "").isdecimal():
            continue
        word, rest = found.groups()
        # LOCUS may be a placeholder, or the same name cut short.
        is_better = locus.lower() in _PLACEHOLDERS or word.startswith(locus.rstrip("."))
        if (is_better or _ACCESSION.fullmatch(word)) and _AFTER_ACCESSION.match(rest):
            accessions.append(word)
        else:
            others.append(word)
    return tuple(accessions), tuple(others)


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
        raise _fail(source, line, message, TRUNCATED_HINT)
    return found["name"], int(found["length"])


def _read(source: Source, request: Request, log: Log) -> Table:
    return record_table(source, request, log, _records)


def _fail(source: Source, line: int, message: str, hint: str) -> CircspecError:
    return error("bad_data", message, source.place(line), hint)


def _recognises(source: Source) -> bool:
    start = "\n".join(source.head[:100])
    locus = r"(?m)^LOCUS\b(?:.*[0-9] +(?:bp|aa|rc)\b|.*\n(?:DEFINITION|ACCESSION|FEATURES|ORIGIN)\b)"
    return bool(re.search(locus, start) or re.match(r"\s*DEFINITION +seqnum=", start))


GENBANK = Format(
    name="genbank",
    summary="Annotated sequences, also from Prodigal. A sequence is named by accession.version, with the accession "
    "and the locus as aliases, or by its locus if it has no accession",
    endings=(".gb", ".gbk", ".gbff", ".gbf", ".genbank", ".ape"),
    shapes=("intervals", "sectors", "bases"),
    coordinates="1-based, inclusive; a join is one row with blocks",
    columns="`type`, `strand`, `name`, `partial`, and each qualifier. "
    "A qualifier with no value, such as `pseudo`, is true or false",
    recognises=_recognises,
    read=_read,
    aliases=("gb", "gbk"),
    fields={"chrom": "VERSION, ACCESSION or LOCUS"} | FIELDS,
)
