"""Finds the second breakpoint, the orientation and the mate of each structural variant."""

from collections.abc import Mapping

import polars as pl

from circspec.formats.alignments.mates import MATE, each_pair_once, find_mates, skip_rows
from circspec.formats.alignments.pairwise import strand_sign
from circspec.formats.text.cells import Cells

MIN_SV_LENGTH = 50  # an indel written as bases is structural from this length
STRUCTURAL, FAR_CHROM, FAR, SIDE, FAR_SIDE, OWN_ID, MATE_ID = (
    f"_{name}" for name in ("structural", "far_chrom", "far", "side", "far_side", "own_id", "mate_id")
)
WORKING_COLUMNS = (STRUCTURAL, FAR_CHROM, FAR, SIDE, FAR_SIDE, OWN_ID, MATE_ID)

_BREAKEND = r"^([^\[\],]*)([\[\]])([^\[\]]+):([0-9]+)[\[\]]"
_SINGLE_BREAKEND = r"^(?:\.[A-Za-z]+|[A-Za-z]+\.)$"
_NO_VARIANT = ["<*>", "<NON_REF>", "<X>"]
_JUNCTIONS = ["BND", "TRA", "CTX"]
_SIZED = "^(?:DEL|DUP|INV|CNV|CN[0-9])"  # types whose SVLEN lies on the reference


def classify_variants(cells: Cells, info: Mapping[str, pl.Series]) -> pl.DataFrame:
    """Returns `start`, `end`, `type` and `WORKING_COLUMNS` for each record."""

    def text(*keys: str) -> pl.Expr:
        given = (pl.lit(info[key]) for key in keys if key in info)
        return pl.coalesce(*(pl.when(each != ".").then(each) for each in given), pl.lit(None, pl.String))

    def number(*keys: str) -> pl.Expr:
        found = Cells(cells.source, pl.DataFrame([cells.lines, *(info[key] for key in keys if key in info)]))
        firsts = found.with_columns(pl.col(found.names).str.replace(",.*", ""))
        return pl.coalesce(
            *(pl.lit(firsts.integers(key, optional=True)) for key in found.names), pl.lit(None, pl.Int64)
        )

    records = pl.DataFrame([cells.required("CHROM"), cells.integers("POS"), *map(cells.labels, ("ID", "REF", "ALT"))])
    position, alt = pl.col("POS"), pl.col("ALT")
    # Most files have no breakend and no symbol, and then the patterns run on nothing.
    non_sequence_alt = pl.when(alt.str.contains(r"[<\[\].]")).then(alt)
    first_alt = pl.col("first_alt")
    records = records.with_columns(
        non_sequence_alt.str.extract_groups(_BREAKEND)
        .struct.rename_fields(["before", "bracket", "there", "at"])
        .struct.unnest(),
        symbol=pl.when(~non_sequence_alt.is_in(_NO_VARIANT)).then(non_sequence_alt.str.extract("^<([^:>]+)")),
        single=non_sequence_alt.str.contains(_SINGLE_BREAKEND),
        first_alt=alt.str.replace(",.*", "") if records["ALT"].str.contains(",", literal=True).any() else alt,
        size=pl.col("REF").str.len_bytes().cast(pl.Int64).fill_null(1),
    )
    bracketed, size = pl.col("bracket").is_not_null(), pl.col("size")
    length_change = first_alt.str.len_bytes().cast(pl.Int64) - size
    no_variant = first_alt.is_null() | first_alt.is_in(_NO_VARIANT)
    structural_type = pl.coalesce(
        text("SVTYPE"),
        "symbol",
        pl.when(bracketed | pl.col("single")).then(pl.lit("BND")),
        pl.when(~no_variant & (length_change.abs() >= MIN_SV_LENGTH)).then(
            pl.when(length_change > 0).then(pl.lit("INS")).otherwise(pl.lit("DEL"))
        ),
    )
    small_type = (
        pl.when(no_variant)
        .then(pl.lit("REF"))
        .when(length_change != 0)
        .then(pl.lit("INDEL"))
        .when(size > 1)
        .then(pl.lit("MNV"))
        .otherwise(pl.lit("SNV"))
    )
    records = records.with_columns(
        kind=structural_type, END=number("END"), POS2=number("POS2", "END2"), CHR2=text("CHR2")
    )
    kind = pl.col("kind")
    elsewhere = (pl.col("CHR2") != pl.col("CHROM")).fill_null(False)
    junction = (bracketed | elsewhere | kind.is_in(_JUNCTIONS)).fill_null(False)
    # With no POS2, the END of a junction lies on its far side.
    own_end = pl.when(~junction | (~bracketed & ~kind.is_in(_JUNCTIONS) & pl.col("POS2").is_not_null())).then("END")
    by_length = pl.when(pl.col("symbol").str.contains(_SIZED) & ~junction).then(position + number("SVLEN").abs())
    start = (position - 1).clip(0)
    end = pl.coalesce(pl.when(own_end >= position).then(own_end), by_length, start + size)
    far = (
        pl.when(bracketed)
        .then(pl.col("at").cast(pl.Int64, strict=False))
        .when(pl.col("single"))
        .then(None)
        .when(junction)
        .then(pl.coalesce("POS2", pl.when(pl.col("CHR2").is_not_null()).then("END")))
        .otherwise(pl.when(own_end.is_between(1, position - 1)).then(own_end).otherwise(end))
    )
    side, far_side = _sides(text("STRANDS"), text("CT"))
    return records.select(
        kind.is_not_null().alias(STRUCTURAL),
        pl.coalesce("there", "CHR2", "CHROM").alias(FAR_CHROM),
        pl.when(kind.is_not_null()).then((far - 1).clip(0)).alias(FAR),
        side.alias(SIDE),
        far_side.alias(FAR_SIDE),
        pl.col("ID").alias(OWN_ID),
        text("MATEID", "PARID").alias(MATE_ID),
        start=start,
        end=end,
        type=pl.coalesce(kind, small_type),
    )


def _sides(strands: pl.Expr, connection: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
    """Returns for each end whether the sequence to its left is the joined one. Equal sides mean an inversion."""
    kind, bracket = pl.col("kind"), pl.col("bracket")
    # LUMPY and Sniffles write +- for a deletion, and Delly 3to5.
    specified = pl.coalesce(
        strands.str.extract("^([-+]{2})"), connection.str.replace_many(["3", "5", "to"], ["+", "-", ""])
    )
    specified = pl.when(specified.is_in(["++", "+-", "-+", "--"])).then(specified)
    usual = (
        pl.when(kind == "INV")
        .then(pl.when(specified == "--").then(specified).otherwise(pl.lit("++")))
        .when(kind.is_in(["DEL", "INS"]))
        .then(pl.lit("+-"))
        .when(kind == "DUP")
        .then(pl.lit("-+"))
        .otherwise(pl.coalesce(specified, pl.when(kind.str.contains("INV", literal=True)).then(pl.lit("++"))))
    )
    return (
        pl.coalesce(pl.col("before") != "", usual.str.starts_with("+")),
        pl.coalesce(bracket == "]", usual.str.ends_with("+")),
    )


def as_links(rows: pl.DataFrame) -> tuple[pl.DataFrame, dict[str, int]]:
    rows, skipped = skip_rows(rows, small_variant=~pl.col(STRUCTURAL), single_breakend=pl.col(FAR).is_null())
    links = each_pair_once(rows.with_columns(_mates(rows))).with_columns(
        end=pl.col("start") + 1,
        chrom2=FAR_CHROM,
        start2=FAR,
        end2=pl.col(FAR) + 1,
        strand=strand_sign(~pl.col(SIDE)),
        strand2=strand_sign(pl.col(FAR_SIDE)),
    )
    return links, skipped


def as_intervals(rows: pl.DataFrame) -> pl.DataFrame:
    """Joins two breakends on the same sequence into one interval. Breakends on different sequences stay points."""
    spans = (pl.col(FAR_CHROM) == pl.col("chrom")) & pl.col(FAR).is_not_null()
    if not rows.select(spans.any()).item():
        return rows
    rows = rows.with_columns(pl.when(spans).then(FAR).alias(FAR))
    return each_pair_once(rows.with_columns(_mates(rows))).with_columns(
        start=pl.min_horizontal("start", FAR), end=pl.max_horizontal("end", pl.col(FAR) + 1)
    )


def _mates(rows: pl.DataFrame) -> pl.Series:
    """Pairs records by MATEID, since imprecise mates may differ in position, and the rest by position."""

    def key(*columns: str | pl.Expr) -> pl.Series:
        return rows.select(pl.when(pl.col(FAR).is_not_null()).then(pl.concat_str(*columns, separator="\t"))).to_series()

    by_name = find_mates(key(OWN_ID, "chrom"), key(MATE_ID, FAR_CHROM))
    side, far_side = (pl.col(name).cast(pl.String).fill_null("") for name in (SIDE, FAR_SIDE))
    is_breakend = pl.col("ALT").str.contains(r"[\[\]]") | pl.col("type").is_in(_JUNCTIONS)
    chrom = pl.when(pl.lit(by_name).is_null() & is_breakend).then("chrom")
    return by_name.fill_null(find_mates(key(chrom, "start", side), key(FAR_CHROM, FAR, far_side))).alias(MATE)
