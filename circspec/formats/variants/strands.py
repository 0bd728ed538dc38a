"""Decides what the two strands of a table of pairs mean, and so which links are inverted and what `sv_class` each has.

The reads of a pair face each other, and SV callers write breakpoints in the same way, so `+ -` is not inverted. In
an alignment it is.
"""

from typing import NamedTuple

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, Place, error
from circspec.formats.io.source import FrameSource, Source
from circspec.formats.table import FLIPPED, LINE, LINK_COLUMNS, Finding, Request, Strands, Table
from circspec.formats.text.headers import normalize_header, word_list
from circspec.formats.variants.classes import AFTER_CALLER, junction_class, named_class

_STRANDS = ("strand", "strand2")
_PROBED_ROWS = 5000
_POINT, _READ = 10, 1000  # the most bases in a breakpoint, and in a read or a confidence interval
_TYPE_HEADERS = word_list("svclass svtype type class eventtype simpletype")
_OTHER_TYPES = f"(?i)^<?{AFTER_CALLER}(?:bnd|sgl|cnv|cpx|complex|syn|syntenic)"
_HEADERS: dict[Strands, tuple[str, ...]] = {
    # Fusion callers and BRASS give the strands along which the joined sequence is read, as an aligner does.
    "alignments": word_list("identity pident fracmatch evalue bitscore assemblyscore fusionname gene5p strand5p"),
    "reads": word_list("svclass svtype svid svmethod svlen pesupport tumreads splitreads discordantreads mateid cipos"),
}
_MEANINGS: dict[Strands, str] = {
    "reads": "read pairs or breakpoints, so + + and - - are inverted",
    "alignments": "alignments, so + - and - + are inverted",
}


class _Choice(NamedTuple):
    """What the strands are taken to mean, and why. `code` is that of the note, if it is a guess."""

    meaning: Strands
    why: str
    code: str | None = None


def with_orientation(table: Table, source: Source, request: Request, log: Log, has_breakpoints: bool) -> Table:
    """Adds `FLIPPED` and `sv_class`. Without `has_breakpoints`, the rows must seem to be variants or reads."""
    rows = table.rows
    has_strands = {*LINK_COLUMNS, "strand", "strand2"} <= set(rows.columns)
    if request.shape in ("sectors", "flows") or not (has_strands or has_breakpoints or request.strands):
        return table
    if request.strands and not has_strands and rows.height:
        message = "`strands` needs links with two strands, and these rows do not have them"
        raise error("bad_option", message, Place(source.name), "remove it, or set `strand` and `strand2` in `columns`")
    if not set(LINK_COLUMNS) <= set(rows.columns):
        return table
    first, second = (pl.col(name) if name in rows.columns else pl.lit(None, pl.String) for name in _STRANDS)
    # An end that is written backwards gives the orientation by itself.
    forwards = (pl.col("start") <= pl.col("end")) & (pl.col("start2") <= pl.col("end2"))
    stranded = rows.filter(forwards, first.is_not_null(), second.is_not_null()).head(_PROBED_ROWS)
    types = _type_column(rows.head(_PROBED_ROWS))
    choice = _choose(stranded, types, request) if stranded.height else None
    if not (has_breakpoints or request.strands or _has_variants(choice, types, source)):
        return table
    if choice:
        _say(choice, source, stranded[LINE][0], log)
    facing = choice is not None and choice.meaning == "reads"
    stated = pl.lit(named_class(rows[types])) if types else pl.lit(None, pl.String)
    by_strands, by_type = (first != second) ^ facing, _inverted_by(stated)
    # Some callers write the same strands for every variant, so a type that settled the meaning also overrules them.
    settled = choice is not None and not choice.code and types != "name" and not request.strands
    inverted = pl.coalesce(by_type, by_strands) if settled else pl.coalesce(by_strands, by_type)
    rows = rows.with_columns(flipped(pl.when(forwards).then(inverted), first, second))
    if "sv_class" not in rows.columns:
        rows = rows.with_columns(sv_class=pl.coalesce(stated, class_by_strands(first, second, facing)))
    return replace(table, rows=rows)


def _has_variants(choice: _Choice | None, types: str | None, source: Source) -> bool:
    """Whether there is good evidence that a plain table has variants. Rows that are not from a file need a type."""
    if choice is None or choice.code == "ambiguous_strands":
        return False
    return bool(types and not choice.code) or (choice.meaning == "reads" and not isinstance(source, FrameSource))


def flipped(inverted: pl.Expr, strand: pl.Expr, strand2: pl.Expr) -> pl.Expr:
    """Returns the `FLIPPED` that makes links with these strands `inverted`. Where that is null, the strands decide."""
    return (inverted ^ strand.eq_missing("-") ^ strand2.eq_missing("-")).fill_null(False).alias(FLIPPED)


def class_by_strands(strand: pl.Expr, strand2: pl.Expr, facing: bool) -> pl.Expr:
    distance = pl.col("start2") - pl.col("start")
    adjacent = (distance.abs() == 1) & (_size("") <= 1) & (_size("2") <= 1)
    left2 = strand2 == ("+" if facing else "-")
    return junction_class(pl.col("chrom") == pl.col("chrom2"), distance, strand == "+", left2, adjacent)


def _size(end: str) -> pl.Expr:
    return (pl.col(f"end{end}") - pl.col(f"start{end}")).abs()


def _inverted_by(sv_class: pl.Expr) -> pl.Expr:
    """A duplication may be inverted or not, and so may an insertion or a translocation."""
    return pl.when(sv_class.is_in(["INV", "DEL"])).then(sv_class == "INV")


def _type_column(rows: pl.DataFrame) -> str | None:
    """Finds the column in which most cells name a type of variant. The name column is the last to be tried."""
    texts = [name for name, kind in rows.schema.items() if kind == pl.String and not name.startswith("_")]
    texts = [name for name in texts if name not in ("chrom", "chrom2", *_STRANDS)]
    for name in sorted(texts, key=lambda name: (name == "name", normalize_header(name) not in _TYPE_HEADERS)):
        cells = rows[name].drop_nulls()
        is_type = named_class(cells).is_not_null() | cells.str.contains(_OTHER_TYPES)
        is_headed = normalize_header(name) in _TYPE_HEADERS
        if is_type.sum() > (0.5 if is_headed else 0.9) * len(cells):
            # A header's column that gives the names is there under both.
            return "name" if "name" in texts and not is_headed and rows[name].equals(rows["name"]) else name
    return None


def _choose(rows: pl.DataFrame, types: str | None, request: Request) -> _Choice:
    """`rows` have both strands."""
    if request.strands:
        return _Choice(request.strands, "`strands` sets it")
    if types and (meaning := _fitting_types(rows, types)):
        return _Choice(
            meaning, f"that fits the types in the column {types}", "guessed_strands" if types == "name" else None
        )
    headers = {normalize_header(name): name for name in rows.columns}
    for meaning, words in _HEADERS.items():
        if found := next((headers[word] for word in words if word in headers), None):
            return _Choice(meaning, f"the header has {found}")
    if types not in (None, "name") and _are_ends_short(rows):
        return _Choice("reads", f"the column {types} has types of variants")
    return _by_appearance(rows)


def _fitting_types(rows: pl.DataFrame, types: str) -> Strands | None:
    """Returns the meaning under which most deletions, duplications and inversions have the right strands."""
    stated = pl.lit(named_class(rows[types]))
    equal = pl.col("strand") == pl.col("strand2")
    as_reads = rows.select((equal == (stated == "INV")).filter(stated.is_in(["DEL", "DUP", "INV"]))).to_series()
    fitting = int(as_reads.sum())
    # Long duplications alone may be aligned copies, which lie on either strand.
    is_telling = _are_ends_short(rows) or rows.select(stated.is_in(["DEL", "INV"]).any()).item()
    if 4 * fitting > 3 * len(as_reads) and is_telling:
        return "reads"
    return "alignments" if 4 * fitting < len(as_reads) else None


def _are_ends_short(rows: pl.DataFrame) -> bool:
    return bool(rows.select(pl.max_horizontal(_size(""), _size("2")).median() <= _READ).item())


def _by_appearance(rows: pl.DataFrame) -> _Choice:
    sizes = rows.select(pl.max_horizontal(_size(""), _size("2"))).to_series()
    if "name" in rows.columns and 2 * rows["name"].str.contains(r"^[A-Z][^:]*(?:--|>>|::)[A-Z]").sum() > rows.height:
        return _Choice("alignments", "the names are those of gene fusions", "guessed_strands")
    if 2 * (sizes <= _POINT).sum() > rows.height:
        return _Choice("reads", "the ends are single positions", "guessed_strands")
    if not _are_ends_short(rows):
        return _Choice("alignments", "the ends are longer than short reads", "guessed_strands")
    # An aligner keeps one side on the plus strand, and its two ends are about as long as each other.
    alike = rows.select(((_size("") - _size("2")).abs() <= 0.1 * _size("")).mean()).item() > 0.9
    if rows.height >= 10 and alike and (rows["strand"] == "+").all() and 2 * sizes.n_unique() > min(rows.height, 200):
        return _Choice("alignments", "the first strand is always + and the ends match in length", "ambiguous_strands")
    return _Choice("reads", "the ends are as short as reads", "ambiguous_strands")


def _say(choice: _Choice, source: Source, line: int | None, log: Log) -> None:
    source.findings.strands = Finding(_MEANINGS[choice.meaning], choice.why)
    if choice.code:
        other = next(meaning for meaning in _MEANINGS if meaning != choice.meaning)
        message = f"the strands are read as those of {_MEANINGS[choice.meaning]}; {choice.why}"
        hint = f"set `strands: {choice.meaning}` to confirm this, or `strands: {other}` for the opposite"
        log.note(choice.code, message, source.place(line), hint)
