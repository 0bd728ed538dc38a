"""Finds the type and the end of each allele, and the second breakpoint and the mate of each structural variant."""

import polars as pl

from circspec.formats.alignments.mates import MATE, each_pair_once, find_mates, skip_rows
from circspec.formats.alignments.pairwise import strand_sign
from circspec.formats.table import RECORD, WEIGHT
from circspec.formats.variants.classes import base_changes, junction_class, named_class, substitution_of
from circspec.formats.variants.vcf_alleles import ALT_INDEX, NO_VARIANT, SEVERAL, one_per_record, padding

MIN_SV_LENGTH = 50  # an indel written as bases is structural from this length
STRUCTURAL, FAR_CHROM, FAR, SIDE, FAR_SIDE, OWN_ID, MATE_ID, SPANS = (
    f"_{name}" for name in ("structural", "far_chrom", "far", "side", "far_side", "own_id", "mate_id", "spans")
)
WORKING_COLUMNS = (STRUCTURAL, FAR_CHROM, FAR, SIDE, FAR_SIDE, OWN_ID, MATE_ID, SPANS, SEVERAL, ALT_INDEX)

_BREAKEND = r"^([^\[\]]*)([\[\]])([^\[\]]+):([0-9]+)[\[\]](.*)"
_SINGLE_BREAKEND = r"^(?:\.[A-Za-z]+|[A-Za-z]+\.)$"
_JUNCTIONS = ["BND", "TRA", "CTX"]
_SIZED = "^(?:DEL|DUP|INV|CNV|CN[0-9])"  # types whose SVLEN lies on the reference


def classify(alleles: pl.DataFrame, version: tuple[int, int]) -> pl.DataFrame:
    """Returns `RECORD`, `start`, `end`, `type`, `substitution`, `sv_class` and `WORKING_COLUMNS` for each allele."""
    alt, size = pl.col("ALT"), pl.col("size")
    alleles = alleles.with_columns(
        start=(pl.col("POS") - 1).clip(0), size=pl.col("REF").str.len_bytes().cast(pl.Int64).fill_null(1)
    ).with_columns(growth=alt.str.len_bytes().cast(pl.Int64) - size)
    substitutions = substitution_of(base_changes(alleles["REF"], alleles["ALT"]))
    rows = alleles.select(RECORD, SEVERAL, ALT_INDEX, "start", pl.col("ID").alias(OWN_ID), substitutions)
    # Most alleles are plain substitutions, and need none of the tests below.
    is_other = substitutions.is_null() | alleles["SVTYPE"].is_not_null() | alleles["END"].is_not_null()
    others = alleles.filter(is_other).with_columns(no_variant=alt.is_null() | alt.is_in([*NO_VARIANT, "."]))
    small = others.select(end=pl.coalesce(_block_end(version), pl.col("start") + size), type=_small_type(others))
    may_be_structural = pl.col("SVTYPE").is_not_null() | (
        ~pl.col("no_variant") & (alt.str.contains(r"[<\[\].]") | (pl.col("growth").abs() >= MIN_SV_LENGTH))
    )
    is_odd = others.select(may_be_structural).to_series()
    structural = _structural(others.filter(is_odd), version)
    places = is_other.arg_true()
    rows = rows.with_columns(
        (alleles["start"] + alleles["size"]).alias("end").scatter(places, small["end"]),
        pl.repeat("SNV", rows.height, eager=True).alias("type").scatter(places, small["type"]),
        *(column.clear(rows.height) for column in structural.drop("start", "end", "type", STRUCTURAL)),
        pl.lit(False).alias(STRUCTURAL),
    )
    places, structural = places.filter(is_odd).filter(structural[STRUCTURAL]), structural.filter(STRUCTURAL)
    return rows.with_columns(rows[each.name].scatter(places, each) for each in structural) if len(places) else rows


def _small_type(alleles: pl.DataFrame) -> pl.Expr:
    alt = pl.col("ALT")
    changes = pl.lit(base_changes(alleles["REF"], alleles["ALT"]))
    return (
        pl.when(pl.col("no_variant") | (alt == pl.col("REF")))
        .then(pl.lit("REF"))
        .when(alt == "*")
        .then(pl.lit("OVERLAP"))
        .when(pl.col("growth") != 0)
        .then(pl.lit("INDEL"))
        .when(changes.str.len_bytes() == 2)
        .then(pl.lit("SNV"))
        .otherwise(pl.lit("MNV"))
    )


def _block_end(version: tuple[int, int]) -> pl.Expr:
    """Returns the end that END or LEN gives an allele that is not structural. LEN replaces END in VCF 4.5."""
    stated = pl.when(pl.col("END") >= pl.col("POS")).then("END")
    by_length = pl.when(pl.col("no_variant") & (pl.col("LEN") > 0)).then(pl.col("start") + pl.col("LEN"))
    return pl.coalesce(by_length, stated) if version >= (4, 5) else pl.coalesce(stated, by_length)


def _structural(alleles: pl.DataFrame, version: tuple[int, int]) -> pl.DataFrame:
    """Returns the columns of alleles that may be structural."""
    alleles = _without_padding(_with_kind(alleles))
    position, kind, bracketed = pl.col("POS"), pl.col("kind"), pl.col("bracket").is_not_null()
    elsewhere = (pl.col("CHR2") != pl.col("CHROM")).fill_null(False)
    junction = (bracketed | elsewhere | kind.is_in(_JUNCTIONS)).fill_null(False)
    second = pl.coalesce("POS2", "END2")
    # With no POS2, the END of a junction lies on its far side.
    own_end = pl.when(~junction | (~bracketed & ~kind.is_in(_JUNCTIONS) & second.is_not_null())).then("END")
    is_sized = pl.col("symbol").str.contains(_SIZED)
    # The END of several alleles is that of the longest, so it is only for those that have no length of their own.
    own_end = pl.when(~pl.col(SEVERAL) | is_sized).then(own_end)
    by_length = pl.when(is_sized & ~junction).then(position + pl.col("SVLEN").abs())
    # VCF 4.4 made SVLEN the length of each allele, and END a summary.
    length_wins = (pl.col(SEVERAL) | (version >= (4, 4))) & (by_length > position)
    end = pl.coalesce(
        pl.when(length_wins).then(by_length),
        pl.when(own_end >= position).then(own_end),
        by_length,
        pl.col("start") + pl.col("size"),
    )
    far = (
        pl.when(bracketed)
        .then(pl.col("at").cast(pl.Int64, strict=False))
        .when(pl.col("single"))
        .then(None)
        .when(junction)
        .then(pl.coalesce(second, pl.when(pl.col("CHR2").is_not_null()).then("END")))
        .otherwise(pl.when(own_end.is_between(1, position - 1)).then(own_end).otherwise(end))
    )
    side, far_side = _sides(pl.col("STRANDS"), pl.col("CT"))
    alleles = alleles.with_columns(
        pl.coalesce("there", "CHR2", "CHROM").alias(FAR_CHROM),
        (far - 1).clip(0).alias(FAR),
        side.alias(SIDE),
        far_side.alias(FAR_SIDE),
        pl.coalesce("MATEID", "PARID").alias(MATE_ID),
        end=end,
        type=kind,
    )
    intra, distance = pl.col(FAR_CHROM) == pl.col("CHROM"), pl.col(FAR) - pl.col("start")
    inserted = pl.concat_str("before", "after").str.len_bytes().cast(pl.Int64) - pl.col("size")
    inserts = inserted.fill_null(0) >= distance.abs() - 1
    joined = junction_class(intra, distance, pl.col(SIDE), pl.col(FAR_SIDE), inserts)
    named = (pl.lit(named_class(alleles[name])) for name in ("symbol", "kind"))
    return alleles.select(
        *("start", "end", "type", FAR_CHROM, FAR, SIDE, FAR_SIDE, MATE_ID),
        kind.is_not_null().alias(STRUCTURAL),
        (intra & pl.col(FAR).is_not_null()).alias(SPANS),
        sv_class=pl.coalesce(*named, pl.when(junction).then(joined)),
    )


def _with_kind(alleles: pl.DataFrame) -> pl.DataFrame:
    """Adds the parts of a breakend or of a symbol, and the structural type as `kind`."""
    alt, growth = pl.col("ALT"), pl.col("growth")
    alleles = alleles.with_columns(
        alt.str.extract_groups(_BREAKEND)
        .struct.rename_fields(["before", "bracket", "there", "at", "after"])
        .struct.unnest(),
        symbol=pl.when(~pl.col("no_variant")).then(alt.str.extract("^<([^:>]+)")),
        single=alt.str.contains(_SINGLE_BREAKEND),
    )
    evident = pl.coalesce(
        "symbol",
        pl.when(pl.col("bracket").is_not_null() | pl.col("single")).then(pl.lit("BND")),
        pl.when(_is_bases() & (growth.abs() >= MIN_SV_LENGTH)).then(
            pl.when(growth > 0).then(pl.lit("INS")).otherwise(pl.lit("DEL"))
        ),
    )
    # The SVTYPE of several alleles does not describe a substitution or a placeholder among them.
    is_described = ~pl.col(SEVERAL) | evident.is_not_null() | (_is_bases() & (growth != 0))
    by_bases = pl.when(pl.col(SEVERAL) & _is_bases()).then(evident)
    return alleles.with_columns(kind=pl.coalesce(by_bases, pl.when(is_described).then("SVTYPE"), evident))


def _is_bases() -> pl.Expr:
    return pl.col("ALT").str.contains("^[A-Za-z]+$")


def _without_padding(alleles: pl.DataFrame) -> pl.DataFrame:
    """Narrows `start` and `size` to the bases that change, where END does not give the allele's own end."""
    is_padded = _is_bases() & pl.col("kind").is_not_null() & (pl.col("size") > 1) & (pl.col("ALT").str.len_bytes() > 1)
    padded = alleles.select((is_padded & (pl.col(SEVERAL) | pl.col("END").is_null())).arg_true()).to_series()
    if padded.is_empty():
        return alleles
    before, after = map(pl.Series, zip(*map(padding, alleles["REF"][padded], alleles["ALT"][padded]), strict=True))
    return alleles.with_columns(
        alleles["start"].scatter(padded, alleles["start"][padded] + before),
        alleles["size"].scatter(padded, alleles["size"][padded] - before - after),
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


def as_records(alleles: pl.DataFrame) -> pl.DataFrame:
    """The allele that stands for a record is its longest structural one, or else its first that is a variant."""
    reach = pl.when(SPANS).then((pl.col(FAR) - pl.col("start")).abs()).otherwise(0)
    small = pl.col("type").replace_strict({"REF": -3, "OVERLAP": -2}, default=-1)
    return one_per_record(alleles, pl.when(STRUCTURAL).then(reach).otherwise(small))


def linked_alleles(alleles: pl.DataFrame) -> tuple[pl.DataFrame, dict[str, int]]:
    """Returns the alleles that have two ends, and counts the records that have none. A record has a weight of 1."""
    _, skipped = skip_rows(
        alleles.group_by(RECORD).agg(pl.col(STRUCTURAL).any(), pl.col(FAR).max()),
        small_variant=~pl.col(STRUCTURAL),
        single_breakend=pl.col(FAR).is_null(),
    )
    linked = alleles.filter(pl.col(FAR).is_not_null()).sort(RECORD, maintain_order=True)
    return linked.with_columns(pl.col(RECORD).is_first_distinct().cast(pl.Int64).alias(WEIGHT)), skipped


def as_links(rows: pl.DataFrame) -> pl.DataFrame:
    return each_pair_once(rows.with_columns(_mates(rows))).with_columns(
        end=pl.col("start") + 1,
        chrom2=FAR_CHROM,
        start2=FAR,
        end2=pl.col(FAR) + 1,
        strand=strand_sign(~pl.col(SIDE)),
        strand2=strand_sign(pl.col(FAR_SIDE)),
    )


def as_intervals(rows: pl.DataFrame) -> pl.DataFrame:
    """Joins two breakends on the same sequence into one interval. Breakends on different sequences stay points."""
    if not rows[SPANS].any():
        return rows
    rows = rows.with_columns(pl.when(SPANS).then(FAR).alias(FAR))
    return each_pair_once(rows.with_columns(_mates(rows))).with_columns(
        start=pl.min_horizontal("start", FAR), end=pl.max_horizontal("end", pl.col(FAR) + 1)
    )


def may_have_mates(rows: pl.DataFrame) -> bool:
    """Whether `as_intervals` might join one of these rows with another record."""
    return bool(rows.select((pl.col(SPANS) & (pl.col(MATE_ID).is_not_null() | _is_breakend())).any()).item())


def _is_breakend() -> pl.Expr:
    return pl.col("ALT").str.contains(r"[\[\]]") | pl.col("type").is_in(_JUNCTIONS)


def _mates(rows: pl.DataFrame) -> pl.Series:
    """Pairs records by MATEID, since imprecise mates may differ in position, and the rest by position."""

    def key(*columns: str | pl.Expr) -> pl.Series:
        return rows.select(pl.when(pl.col(FAR).is_not_null()).then(pl.concat_str(*columns, separator="\t"))).to_series()

    by_name = find_mates(key(OWN_ID, "chrom"), key(MATE_ID, FAR_CHROM))
    side, far_side = (pl.col(name).cast(pl.String).fill_null("") for name in (SIDE, FAR_SIDE))
    chrom = pl.when(pl.lit(by_name).is_null() & _is_breakend()).then("chrom")
    return by_name.fill_null(find_mates(key(chrom, "start", side), key(FAR_CHROM, FAR, far_side))).alias(MATE)
