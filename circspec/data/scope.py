"""What expressions can use from a layer's rows: their columns, derived columns, and sector names with aliases."""

import polars as pl

from circspec.data.ledger import PART_OF_X, SEQ, SEQ2, TRIMMED, Ledger, of_sequence
from circspec.expr import Scope, Term
from circspec.expr.terms import column
from circspec.formats.table import FLIPPED
from circspec.genome.assembly import Assembly
from circspec.genome.names import plain_name


def scope_of(rows: pl.DataFrame, assembly: Assembly, ledger: Ledger) -> Scope:
    def is_sector(column: str, name: str) -> pl.Expr:
        seq = SEQ if column == "chrom" else SEQ2
        if assembly.names.means_part_of_x(name):
            # `chrom != "XY"` leaves out the rows that the file gives that code, and not all of X.
            coded = PART_OF_X + column.removeprefix("chrom")
            return pl.col(coded if coded in rows.columns else column).cast(pl.String) == name
        found = assembly.names.find(name)
        if found and seq in rows.columns:
            return pl.col(seq).is_in(found)
        # Rows that are not bound yet have the file's own spellings.
        written = rows[column].cast(pl.String).drop_nulls().unique() if found and column in rows.columns else ()
        spellings = [own for own in written if set(assembly.names.find(own)) & set(found)]
        return pl.col(column).cast(pl.String).is_in([name, *spellings])

    def circumference(column: str) -> pl.Expr:
        seq = SEQ if column == "chrom" else SEQ2
        return of_sequence(assembly.lengths * assembly.circular, seq) if seq in rows.columns else pl.lit(0.0)

    derived: dict[str, Term] = {}
    for end in [end for end in ("", "2") if SEQ + end in rows.columns]:
        derived |= _from_sector_table(assembly, end)
        size = (pl.col(f"end{end}") - pl.col(f"start{end}")).abs()
        lost = pl.col(TRIMMED + end).fill_null(0) if TRIMMED + end in rows.columns else 0
        for name, expr in {"size": size, "full_size": size + lost, "mid": middle(end)}.items():
            derived.setdefault(name + end, Term(expr, "number"))
        if assembly.names.groups:
            groups = pl.Series([each.group and plain_name(each.group) for each in assembly.sequences], dtype=pl.String)
            seq = pl.col(SEQ + end)
            derived.setdefault(f"group{end}", Term(pl.lit(groups).gather(pl.when(seq >= 0).then(seq)), "text"))
    if SEQ in rows.columns and "value" in rows.columns:
        derived.setdefault("ploidy", Term(ploidy(), "number"))
    if SEQ2 in rows.columns:
        intra = pl.col(SEQ) == pl.col(SEQ2)
        derived["intra"] = Term(intra, "truth")
        derived["distance"] = Term(pl.when(intra).then((middle("2") - middle()).abs()), "number")
        derived["inverted"] = Term(inverted(rows), "truth")
    elif SEQ not in rows.columns and {"chrom", "chrom2"} <= set(rows.columns):
        derived["intra"] = Term(pl.col("chrom") == pl.col("chrom2"), "truth")
    return Scope(rows.schema, derived, is_sector, rows.is_empty(), circumference, ledger.note_use)


def _from_sector_table(assembly: Assembly, end: str) -> dict[str, Term]:
    """A column of the sector table has the value of the row's sector. With a 2, it has that of a link's second end."""
    if assembly.table is None:
        return {}
    seq = pl.when(pl.col(SEQ + end) >= 0).then(SEQ + end)
    columns = [own for own in assembly.table if not own.name.startswith("_") and not own.dtype.is_nested()]
    return {own.name + end: Term(pl.lit(own).gather(seq), column(own.name, own.dtype).kind) for own in columns}


def ploidy() -> pl.Expr:
    """The median of `value` over all bases, as a whole number."""
    value = pl.col("value").cast(pl.Float64, strict=False)
    size = ((pl.col("end") - pl.col("start")).abs() * value.is_finite()).fill_null(0)
    return value.sort().filter(size.sort_by(value).cum_sum() >= size.sum() / 2).first().round()


def middle(end: str = "") -> pl.Expr:
    return (pl.col(f"start{end}") + pl.col(f"end{end}")) / 2


def inverted(rows: pl.DataFrame) -> pl.Expr:
    """Says whether a link is inverted. For a read pair, that is the opposite of what its strands would mean."""
    return runs_opposite(rows) ^ pl.col(FLIPPED).fill_null(False) if FLIPPED in rows.columns else runs_opposite(rows)


def runs_opposite(rows: pl.DataFrame) -> pl.Expr:
    """Says whether a link's ends run in opposite directions, by strand or because one is written backwards."""
    if "strand" in rows.columns and "strand2" not in rows.columns:
        # A single strand is the orientation of the link, so it and a backwards end say the same thing.
        backwards = (pl.col("start") > pl.col("end")) ^ (pl.col("start2") > pl.col("end2"))
        return backwards | pl.col("strand").cast(pl.String).eq_missing("-")
    first, second = (
        (pl.col(f"start{end}") > pl.col(f"end{end}"))
        | (pl.col(f"strand{end}").cast(pl.String).eq_missing("-") if f"strand{end}" in rows.columns else False)
        for end in ("", "2")
    )
    return first ^ second
