"""Reads BLAST's tables (outfmt 6, 7 and 10), which DIAMOND and MMseqs2 also write."""

import re

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, error, listing
from circspec.formats.alignments.pairwise import LENGTHS, SHAPES, alignment_table, directed_span, percent, side_fields
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, Request, Table
from circspec.formats.text.cells import Cells
from circspec.formats.text.columns_key import chosen_columns, parse_as
from circspec.formats.text.delimiter import majority
from circspec.formats.text.headers import normalize_header, unique_names
from circspec.formats.text.loading import load, read_lines, split
from circspec.formats.text.number_formats import approximate, is_number, is_whole
from circspec.formats.text.sample import Sample
from circspec.formats.text.splitting import NOT_DATA, TEXT, column_name
from circspec.formats.text.tags import add_file_columns

_STANDARD = (
    *("qseqid", "sseqid", "identity", "length", "mismatch", "gapopen"),
    *("qstart", "qend", "sstart", "send", "evalue", "bitscore"),
)
_POSITION_ROLES = {
    "chrom": "sseqid",
    "start": "sstart",
    "end": "send",
    "chrom2": "qseqid",
    "start2": "qstart",
    "end2": "qend",
}
# How BLAST+, legacy BLAST, DIAMOND and MMseqs2 name each column, normalised and in order of preference.
_SPELLINGS = {
    "qseqid": "qaccver queryaccver qseqid queryid qacc queryacc query",
    "sseqid": "saccver subjectaccver sseqid subjectid sacc subjectacc subject target subjectids",
    "identity": "identity pident percentageofidenticalmatches fident",
    "length": "length alignmentlength alnlen",
    "mismatch": "mismatch mismatches numberofmismatches",
    "gapopen": "gapopen gapopens gapopenings numberofgapopenings",
    "qstart": "qstart startofalignmentinquery",
    "qend": "qend endofalignmentinquery",
    "sstart": "sstart startofalignmentinsubject tstart",
    "send": "send endofalignmentinsubject tend",
    "evalue": "evalue expectedvalue expectvalue",
    "bitscore": "bitscore bits",
    "score": "score rawscore",
    "nident": "nident identical numberofidenticalmatches",
    "sstrand": "sstrand subjectstrand",
    LENGTHS[0]: "slen subjectlength subjectsequencelength tlen",
    LENGTHS[1]: "qlen querylength querysequencelength",
}
_MOST_ADDED = 8
_FIELDS_LINE = r"^#\s*Fields:\s*"
_CONVERGED = "^Search has CONVERGED"  # PSI-BLAST's one line that is neither a comment nor a hit
_CUSTOM_HINT = (
    "for a custom -outfmt, use 7 in place of 6, or add a header row such as: qseqid sseqid qstart qend sstart send"
)
_FIRST_POSITION = 6  # the index of qstart


def _standard_names(headers: list[str]) -> list[str]:
    names = [re.sub(r"\W+", "_", header.replace("%", "percent")).strip("_") for header in headers]
    words = [normalize_header(header) for header in headers]
    for name, spellings in _SPELLINGS.items():
        found = next((word for word in spellings.split() if word in words), None)
        if found:
            names[words.index(found)] = name
    return unique_names(names)


def _commented_cells(source: Source) -> Cells:
    lines = read_lines(source, skip=_CONVERGED)
    declared = lines.filter(pl.col(TEXT).str.contains(_FIELDS_LINE))
    declared = declared.with_columns(pl.col(TEXT).str.replace(_FIELDS_LINE, "").str.strip_chars())
    layouts = declared.unique(TEXT, keep="first", maintain_order=True)
    if layouts.height > 1:
        place = source.place(layouts[LINE][1])
        raise error(
            "bad_data", "this Fields line differs from the one above", place, "save each search in a separate file"
        )
    names = _standard_names(re.split(r",\s*", layouts[TEXT][0])) if layouts.height else _STANDARD
    return split(source, lines.filter(~pl.col(TEXT).str.contains(NOT_DATA)), names)


def _plain_cells(source: Source, request: Request) -> Cells:
    if _is_commented(source):
        return _commented_cells(source)
    header = source.sample.header
    names = _standard_names(header) if header else []
    named = set(_POSITION_ROLES.values()) <= set(names) or 0 < len(names) < len(_STANDARD)
    if named or _POSITION_ROLES.keys() <= request.columns.keys():
        return load(source, names)
    added = map(column_name, range(2, 2 + _added_columns(source.sample)))
    cells = load(source, (*_STANDARD[:2], *added, *_STANDARD[2:]))
    length = cells.integers("length")
    longest_span = pl.select(
        pl.max_horizontal((cells.integers(f"{side}end") - cells.integers(f"{side}start")).abs() for side in "qs")
    )
    # A translated hit covers three bases a column, and a frameshift a little more.
    implausible = (cells.integers("mismatch") + cells.integers("gapopen") > length) | (
        longest_span.to_series() > 4 * length
    )
    if 2 * implausible.sum() > len(implausible):
        cells.refuse(implausible, "length", "these are not the 12 standard columns of a BLAST table", _CUSTOM_HINT)
    return cells


def _chosen(cells: Cells, request: Request) -> tuple[dict[str, str], list[pl.Series]]:
    """Returns the position columns of a hit, and the other columns that `columns` names."""
    chosen = chosen_columns(cells.source, request.columns, cells.names)
    positions = _POSITION_ROLES | {role: column for role, column in chosen.items() if role in _POSITION_ROLES}
    if missing := [name for name in positions.values() if name not in cells.names]:
        hint = "add them to -outfmt, or choose other columns with `columns`"
        raise error("bad_data", f"this BLAST table does not have {listing(missing)}", cells.source.place(), hint)
    return positions, [parse_as(cells, role, column) for role, column in chosen.items() if role not in _POSITION_ROLES]


def _table(cells: Cells, request: Request, log: Log) -> Table:
    positions, chosen = _chosen(cells, request)
    # DIAMOND's --unal writes a query with no hit against the subject *.
    hit = cells.required(positions["chrom"]) != "*"
    rows = pl.DataFrame(
        [
            cells.required(positions["chrom"]).set(~hit, None).alias("chrom"),
            *directed_span(cells, positions["start"], positions["end"]),
            cells.required(positions["chrom2"]).alias("chrom2"),
            *directed_span(cells, positions["start2"], positions["end2"], "2"),
            *(cells.numbers(name) for name in ("identity", "evalue", "bitscore", "score") if name in cells.names),
            *(cells.integers(name, optional=True) for name in LENGTHS if name in cells.names),
            cells.lines,
        ]
    )
    others = [name for name in cells.names if name not in positions.values() and name not in rows.columns]
    rows = add_file_columns(rows, cells.extras(others), "hit")
    if "sstrand" in others:  # a hit of one base is not written backwards
        rows = rows.with_columns(strand=pl.when(pl.col("sstrand") == "minus").then(pl.lit("-")).otherwise("strand"))
    if "identity" in rows.columns and (rows["identity"] <= 1).all():  # MMseqs2 writes a fraction
        rows = rows.with_columns(pl.col("identity") * 100)
    elif "identity" not in rows.columns and {"nident", "length"} <= set(others):
        rows = rows.with_columns(identity=percent(pl.lit(cells.numbers("nident")), pl.lit(cells.numbers("length"))))
    return alignment_table(cells.source, request, log, rows.with_columns(chosen))


def _is_commented(source: Source) -> bool:
    start = [line for line in source.head[:2000] if line.startswith("#")]
    if any(re.match(r"# (?:T?BLAST[NPX]|PSIBLAST|RPST?BLASTN?|DELTABLAST) [0-9]", line) for line in start):
        return True
    declared = next((re.sub(_FIELDS_LINE, "", line) for line in start if re.match(_FIELDS_LINE, line)), "")
    return {"qseqid", "sseqid"} <= set(_standard_names(declared.split(",")))


def _is_plain(source: Source) -> bool:
    if source.is_binary or _is_commented(source):
        return False
    sample = source.sample
    if sample.header and set(_POSITION_ROLES.values()) <= set(names := _standard_names(sample.header)):
        return bool({"identity", "evalue", "bitscore"} & set(names))
    if sample.header and not set(_standard_names(sample.header)) & set(_STANDARD):
        # A matrix of small numbers has zeros where BLAST has positions, which count from 1.
        has_zeros = sample.width > _FIRST_POSITION and "0" in sample.column(_FIRST_POSITION)
        if sample.is_numeric(1) or has_zeros:
            return False
    return _has_standard_numbers(sample, 2) or _added_columns(sample) > 0


def _has_standard_numbers(sample: Sample, at: int) -> bool:
    if not sample.matches_columns(is_number, *[is_whole] * 7, is_number, is_number, at=at):
        return False
    # A percentage and an E-value that is not an integer distinguish it from other tables of numbers.
    return sample.matches_column(
        at, lambda cell: re.fullmatch(r"(?:100|[0-9]{1,2})(?:[.,][0-9]+)?", cell)
    ) and sample.matches_column(at + 8, lambda cell: re.search(r"^0$|[.,]|[eE]-", cell))


def _added_columns(sample: Sample) -> int:
    """Counts the columns, such as `stitle`, that a custom -outfmt puts between the two names and the ten numbers."""
    if sample.header or sample.width <= len(_STANDARD) or sample.is_numeric(1) or _has_standard_numbers(sample, 2):
        return 0

    def is_hit(numbers: list[str]) -> bool:
        length, _, _, qstart, qend = map(approximate, numbers)
        return length / 2 <= abs(qend - qstart) + 1 <= 4 * length

    for at in range(3, min(sample.width - 9, _MOST_ADDED + 3)):
        rows = (row[at + 1 : at + 6] for row in sample.rows if len(row) > at + 5)
        if _has_standard_numbers(sample, at) and majority(map(is_hit, rows)):
            return at - 2
    return 0


def _guessed_as(source: Source) -> str | None:
    added = _added_columns(source.sample)
    return f"the query, the subject, and the ten standard numbers from column {added + 3} on" if added else None


_COLUMNS = (
    "`name` (the query), `identity` (a percentage), `length`, `mismatch`, `gapopen`, `evalue`, `bitscore`, "
    "`target_length` and `query_length` (from slen and qlen), and any others"
)
BLAST6 = Format(
    name="blast6",
    summary="Hits of BLAST, DIAMOND or MMseqs2: the 12 standard columns, or any with a header row. "
    "The first end is the subject",
    endings=(".blast", ".blast6", ".m8", ".outfmt6", ".blastn", ".tblastx", ".b6"),
    shapes=SHAPES,
    coordinates="1-based, inclusive; start is after end on the minus strand",
    columns=_COLUMNS,
    fields=side_fields(("sseqid", "sstart", "send"), ("qseqid", "qstart", "qend")),
    recognises=_is_plain,
    guesses="With no header, that other columns lie between the two names and the ten standard numbers. Set `format`",
    guessed_as=_guessed_as,
    read=lambda source, request, log: _table(_plain_cells(source, request), request, log),
    options=("columns", "delimiter", "header", "decimal"),
    aliases=("blast", "m8", "diamond"),
)
BLAST7 = replace(
    BLAST6,
    name="blast7",
    summary="BLAST hits with comment lines. The `# Fields:` line names the columns",
    endings=(".blast7", ".m9", ".outfmt7"),
    columns="as `blast6`",
    recognises=_is_commented,
    guesses="",
    guessed_as=lambda source: None,
    read=lambda source, request, log: _table(_commented_cells(source), request, log),
    options=("columns",),
    aliases=(),
)
