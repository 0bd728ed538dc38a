"""Describes how a file was read: its format, the role of each column, its coordinates, and the evidence for each."""

from circspec.diagnostics import Diagnostic, Log
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import STANDARD_COLUMNS, Finding, Reading, Request, Table
from circspec.formats.text.sample import Sample
from circspec.formats.text.splitting import WHITESPACE

# A reader says that it has guessed by giving a note or a warning with a code that starts like this.
_GUESS_CODES = ("guessed_", "ambiguous_", "position_and_value")
# The doubts about a table with no header that end once `format` states the order of its columns.
_LAYOUT_CODES = (
    "guessed_format",
    "guessed_columns",
    "guessed_value",
    "ambiguous_columns",
    "position_and_value",
    "one_based",
)
_DELIMITERS = {"\t": "tab", ",": "comma", ";": "semicolon", WHITESPACE: "spaces or tabs"}


def is_guess(diagnostic: Diagnostic) -> bool:
    return diagnostic.code.startswith(_GUESS_CODES)


def is_settled_by_format(diagnostic: Diagnostic) -> bool:
    return diagnostic.code in _LAYOUT_CODES


def describe(chosen: Format, why: str, source: Source, request: Request, table: Table, log: Log) -> Reading:
    """`why` is the reason for the format, and `log` has only what reading this file said."""
    found = source.findings
    # A reader of tables records its columns. The fields of any other format are fixed.
    defined = [
        name for name in STANDARD_COLUMNS if name in table.rows.columns and (name in chosen.fields or not found.columns)
    ]
    columns = {role: Finding(chosen.fields.get(role, role), "the format defines it") for role in defined}
    columns |= found.columns
    columns = {role: columns[role] for role in (*STANDARD_COLUMNS, *columns) if role in columns}
    if "columns" not in chosen.options:
        columns |= {role: Finding(str(name), "`columns` sets it") for role, name in request.columns.items()}
    guesses = [each for each in log.diagnostics if is_guess(each) and each.code != "guessed_encoding"]
    dialect = _dialect(found.sample, request) if found.sample and source.frame is None else {}
    return Reading(
        Finding(chosen.name, why),
        columns,
        _coordinates(chosen, source, request),
        dialect | ({"strands": found.strands} if found.strands else {}),
        bool(guesses),
    )


def _coordinates(chosen: Format, source: Source, request: Request) -> Finding:
    if request.one_based is not None:
        return Finding("1-based, inclusive" if request.one_based else "0-based, half-open", "`one_based` sets it")
    if source.findings.coordinates:
        return source.findings.coordinates
    if chosen.coordinates == "as written":
        return Finding("as written, like 0-based, half-open", "nothing says otherwise; `one_based: true` would")
    return Finding(chosen.coordinates, "the format defines it")


def _dialect(sample: Sample, request: Request) -> dict[str, Finding]:
    if request.header is not None:
        why = "`header` sets it"
    elif sample.header:
        why = "it is unlike the rows below it"
    else:
        why = "the first row is like the others"
    delimiter = _DELIMITERS.get(sample.delimiter, sample.delimiter)
    return {
        "header": Finding(f"line {sample.header_line}" if sample.header else "none", why),
        "delimiter": Finding(
            delimiter, "`delimiter` sets it" if request.delimiter else "it splits the first lines evenly"
        ),
    }
