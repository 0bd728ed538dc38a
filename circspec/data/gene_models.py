"""Combines annotation records into one row for each transcript or gene, with its exons and its coding part."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from circspec.common.arrays import has_row
from circspec.data.ledger import PAST_ORIGIN, SEQ, Ledger, of_sequence
from circspec.data.transforms.tally import opens_run
from circspec.formats.genes.hierarchy import EXONIC, GENE, PART, family_ids, first_of, has_type
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, FEATURE_COLOR, TRANS_SPLICED, WEIGHT
from circspec.genome.assembly import Assembly

BATCH_ROWS = 200_000

_CODING = r"^(CDS|start_codon|stop_codon)$"
_TRANSCRIBED = r"(?i)CDS|RNA|transcript|segment|C_region"
_GENE_NAMES = ("locus_tag", "gene_id", "gene")
_ALWAYS_WHOLE = ["chromosome", "databank_entry"]
_MAY_BE_WHOLE = ["region", "source", "contig", "supercontig", "scaffold", "remark", "plasmid", "golden_path_region"]
_NEARLY_ALL = 0.99  # of a sequence, since another version of it may be a little longer
_MODEL, _PIECE, _ORDER, _CIRCLE = "_model", "_piece", "_order", "_circle"
_KEY = [SEQ, _MODEL]


def gene_models(rows: pl.DataFrame, assembly: Assembly, ledger: Ledger) -> pl.DataFrame:
    """BED and genePred rows are models already, and are returned unchanged."""
    if rows.schema.get("type") != pl.String:
        return rows
    rows = ledger.drop(rows, _is_whole_sequence(rows, assembly), "whole_sequence")
    if FEATURE_COLOR in rows.columns:
        return rows  # the author of a map drew each feature to be seen
    rows = rows.with_columns(_circumference(assembly).alias(_CIRCLE))
    if BLOCK_STARTS in rows.columns:
        rows = _fold_listed_parts(rows)
    else:
        folded = [_fold_parts(batch) for batch in _by_sequences(rows.with_row_index(_ORDER))]
        rows = pl.concat(folded, how="diagonal_relaxed").sort(_ORDER, maintain_order=True).drop(_ORDER)
    return _fold_genes(rows).drop(_CIRCLE)


def _by_sequences(rows: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """Yields the rows of a few whole sequences at a time, because folding needs several times their memory."""
    if rows.height <= BATCH_ROWS:
        yield rows
        return
    seq = rows[SEQ].to_numpy()
    counts = np.bincount(seq)
    batches = ((np.cumsum(counts) - counts) // BATCH_ROWS)[seq]
    for number in np.unique(batches):
        yield rows.filter(batches == number)


def with_parts_past_origin(rows: pl.DataFrame, assembly: Assembly) -> pl.DataFrame:
    """Moves the parts that GFF3 writes beyond the end of a circular sequence to their places after the origin.

    Only a part of a feature that starts on the sequence is moved, because any other row there is a mistake.
    """
    if not assembly.circular.any() or "phase" not in rows.columns or rows.schema.get("type") != pl.String:
        return rows
    circle = _circumference(assembly)
    beyond = (circle > 0) & (pl.col("start") >= circle) & (pl.col("end") <= 2 * circle)
    if not rows.select(beyond.any()).item():
        return rows
    family = pl.coalesce(*reversed(family_ids(rows)))
    has_sibling = family.is_not_null() & (pl.col("start").min().over(SEQ, family) < circle)
    crosses = (pl.col("start") < circle) & (pl.col("end") > circle)
    is_inside = pl.col("end") <= pl.col("end").filter(crosses).max().over(SEQ)
    moved = (beyond & (has_sibling | is_inside)).fill_null(False)
    shift = pl.when(moved).then(circle).otherwise(0)
    return rows.with_columns(moved.alias(PAST_ORIGIN), start=pl.col("start") - shift, end=pl.col("end") - shift)


def _circumference(assembly: Assembly) -> pl.Expr:
    """The length of each row's sequence, or 0 if it is linear."""
    return of_sequence(assembly.lengths * assembly.circular)


def _is_whole_sequence(rows: pl.DataFrame, assembly: Assembly) -> pl.Expr:
    kind = pl.col("type")
    covers = pl.col("end") - pl.col("start") >= _NEARLY_ALL * of_sequence(assembly.lengths)
    # The sources of a record say where its DNA is from. Among genes, they are left out even if each covers a part.
    is_source = (kind == "source") | (first_of(rows, "gbkey") == "Src").fill_null(False)
    return kind.is_in(_ALWAYS_WHOLE) | (kind.is_in(_MAY_BE_WHOLE) & covers) | (is_source & ~is_source.all())


def _fold_parts(rows: pl.DataFrame) -> pl.DataFrame:
    """Makes one row of each transcript of a GFF or GTF file and its exons."""
    own_id, parent = family_ids(rows)
    parent = pl.coalesce(parent, own_id)
    is_part = has_type(rows, PART) & parent.is_not_null()
    parts, holders = rows.filter(is_part), rows.filter(~is_part).with_columns(own_id.alias(_MODEL))
    if parts.is_empty():
        return rows
    # An exon may belong to several transcripts, and counts as a record once.
    parts = parts.with_columns(parent.str.split(",").alias(_MODEL)).explode(_MODEL)
    parts = parts.with_columns(pl.col(WEIGHT) * pl.col(_ORDER).is_first_distinct())
    parts = _along_transcripts(_with_orphans_adopted(parts, holders), holders)
    models = _models(parts)
    holders = _one_for_each_model(holders, models)
    # A transcript's own record has priority. Its parts fill in what is missing, such as the product.
    both = holders.join(models, on=_KEY, how="full", coalesce=True, suffix="_part", maintain_order="left_right")
    shared = [name for name in holders.columns if f"{name}_part" in both.columns]
    merged = {name: pl.coalesce(name, f"{name}_part") for name in shared}
    merged[WEIGHT] = pl.sum_horizontal(pl.col(WEIGHT) * pl.col(_ORDER).is_first_distinct(), f"{WEIGHT}_part")
    merged["type"] = (
        pl.when(pl.col("type") == "gene", pl.col("type_part") == "CDS").then("type_part").otherwise(merged["type"])
    )
    for name in {"start", "end", "strand"} & set(merged):
        merged[name] = pl.when("_by_parts").then(f"{name}_part").otherwise(merged[name])
    if "Parent" in merged:
        merged["Parent"] = pl.when(pl.col(_ORDER).is_not_null()).then("Parent")
    return both.with_columns(**merged).drop(_MODEL, _PIECE, "_by_parts", *(f"{name}_part" for name in shared))


def _along_transcripts(parts: pl.DataFrame, holders: pl.DataFrame) -> pl.DataFrame:
    """Continues a transcript's parts past the origin, and numbers the pieces of a trans-spliced one.

    `_by_parts` says that the parts give the place of the model, and not the transcript's own record.
    """
    apart = pl.col(TRANS_SPLICED) if TRANS_SPLICED in parts.columns else pl.lit(False)
    parts = parts.with_columns(apart.alias("_by_parts"), pl.lit(0, pl.UInt32).alias(_PIECE))
    start, end, circle = pl.col("start"), pl.col("end"), pl.col(_CIRCLE)
    if (parts[_CIRCLE] > 0).any():
        crossing = holders.filter(circle > 0, end > circle).group_by(_KEY).agg(_from=start.min())
        moved = pl.col(PAST_ORIGIN) if PAST_ORIGIN in parts.columns else pl.lit(False)
        # Some programs cut a feature at the origin into two rows, one at each end of the sequence.
        inner = (end > circle / 2) & (start < circle / 2)
        is_cut = (circle > 0) & ((start.min() == 0) & (end.max() == circle) & ~inner.any()).over(_KEY)
        parts = parts.join(crossing, on=_KEY, how="left", maintain_order="left").with_columns(_moved=moved)
        follows = (end <= pl.col("_from")).fill_null(False) | (pl.col("_moved") & ~pl.col("_moved").all().over(_KEY))
        is_cut &= pl.col("_from").is_null()
        shift = pl.when(~apart & (follows | (is_cut & (start < circle / 2)))).then(circle).otherwise(0)
        parts = parts.with_columns(start + shift, end + shift, _by_parts=apart | is_cut).drop("_from", "_moved")
    if TRANS_SPLICED not in parts.columns:
        return parts
    # An intron of a trans-spliced gene is only counted, with the first piece.
    exons = parts.filter(apart, has_type(parts, EXONIC)).sort(*_KEY, "strand", "start")
    exons = exons.with_columns((opens_run([*_KEY, "strand"]).cum_sum().over(_KEY) - 1).alias(_PIECE))
    return pl.concat([parts.filter(~(apart & has_type(parts, EXONIC))), exons])


def _models(parts: pl.DataFrame) -> pl.DataFrame:
    key = [*_KEY, _PIECE]
    parts = parts.with_columns(_coding=has_type(parts, _CODING), _exonic=has_type(parts, EXONIC))
    start, end = pl.col("start"), pl.col("end")
    return (
        parts.sort(~pl.col("_coding"), ~pl.col("_exonic"), maintain_order=True)
        .group_by(key, maintain_order=True)
        .agg(
            pl.exclude("start", "end", WEIGHT, "thickStart", "thickEnd", "_coding", "_exonic").first(),
            pl.coalesce(start.filter("_exonic").min(), start.min()),
            pl.coalesce(end.filter("_exonic").max(), end.max()),
            pl.sum(WEIGHT),
            thickStart=start.filter("_coding").min(),
            thickEnd=end.filter("_coding").max(),
        )
        .join(_exons(parts.filter("_exonic"), key), on=key, how="left", maintain_order="left")
    )


def _one_for_each_model(holders: pl.DataFrame, models: pl.DataFrame) -> pl.DataFrame:
    """Gives a model to the first record with its ID. The others are merged into it if the parts give its place."""
    is_first = pl.struct(_KEY).is_first_distinct()
    holders = holders.sort(has_type(holders, GENE), maintain_order=True)  # BioPerl gives a gene and its mRNA one ID
    placed = models.filter("_by_parts").select(_KEY).unique()
    own = holders.join(placed, on=_KEY, how="semi").with_columns(pl.sum(WEIGHT).over(_KEY)).sort(_ORDER)
    others = holders.join(placed, on=_KEY, how="anti", maintain_order="left")
    return pl.concat([others.with_columns(pl.when(is_first).then(_MODEL).alias(_MODEL)), own.filter(is_first)])


def _exons(parts: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    """Returns the union of each model's parts."""
    runs = parts.select(*key, "start", "end").sort(*key, "start").with_columns(_run=opens_run(key).cum_sum())
    exons = runs.group_by(*key, "_run", maintain_order=True).agg(pl.min("start"), pl.max("end"))
    return exons.group_by(key, maintain_order=True).agg(
        pl.col("start").alias(BLOCK_STARTS), pl.col("end").alias(BLOCK_ENDS)
    )


def _fold_listed_parts(rows: pl.DataFrame) -> pl.DataFrame:
    """GenBank may list a gene's exons and introns beside the CDS or the RNA that already shows them."""
    is_part = pl.col("type").is_in(["exon", "intron"])
    # Without the genes' own records, a filter has chosen the types to draw.
    if not rows.select(is_part.any() & has_type(rows, GENE).any()).item():
        return rows
    name = first_of(rows, "locus_tag", "gene")
    return _merged(rows, _pairs(rows, is_part, has_type(rows, _TRANSCRIBED), name, name))


def _fold_genes(rows: pl.DataFrame) -> pl.DataFrame:
    """A gene that has a transcript or a CDS of its own is drawn as that, and not a second time."""
    is_gene = has_type(rows, GENE)
    if not rows.select(is_gene.any()).item():
        return rows
    # A promoter or a binding site may have a gene's name too, and does not stand for the gene.
    is_model = ~is_gene & has_type(rows, _TRANSCRIBED)
    if {"thickStart", BLOCK_STARTS} <= set(rows.columns):
        is_model |= ~is_gene & pl.col(BLOCK_STARTS).is_not_null()
    own_id, parent = (_without_anticodon(first_of(rows, *keys)) for keys in (["ID", "group"], ["Parent"]))
    name, place = first_of(rows, *_GENE_NAMES), pl.format("{}-{}", "start", "end")
    # A record is tied to its gene by `Parent`, or else by a name, or else by having the same place.
    ties = [(own_id, parent)] if "Parent" in rows.columns else []
    ties += [
        (first_of(rows, key), pl.when(parent.is_null()).then(name)) for key in (*_GENE_NAMES, "group") if key in rows
    ]
    ties += [(place, pl.when(parent.is_null()).then(place))]
    return _merged(rows, pl.concat(_pairs(rows, is_gene, is_model, *tie) for tie in ties))


def _without_anticodon(name: pl.Expr) -> pl.Expr:
    """MITOS writes trnM in one record and trnM(cat) in the next."""
    return name.str.replace(r"\([a-z-]{3}\)", "")


def _with_orphans_adopted(parts: pl.DataFrame, holders: pl.DataFrame) -> pl.DataFrame:
    """MITOS gives exons the parent transcript_nad2, and writes only gene_nad2. They go to the record that exists."""
    is_orphan = ~pl.col(_MODEL).is_in(holders[_MODEL].drop_nulls().implode())
    if "Parent" not in parts.columns or not parts.select(is_orphan.any()).item():
        return parts
    stem = _without_anticodon(pl.col(_MODEL)).str.extract(r"^(?:gene|transcript)_(.+)").alias("_stem")
    homes = holders.sort(has_type(holders, GENE), maintain_order=True).select(SEQ, stem, _home=_MODEL)
    homes = homes.unique([SEQ, "_stem"], keep="first", maintain_order=True)
    parts = parts.with_columns(pl.when(is_orphan).then(stem)).join(
        homes, on=[SEQ, "_stem"], how="left", maintain_order="left"
    )
    return parts.with_columns(pl.coalesce("_home", _MODEL).alias(_MODEL)).drop("_stem", "_home")


def _pairs(
    rows: pl.DataFrame, is_guest: pl.Expr, is_host: pl.Expr, as_guest: pl.Expr, as_host: pl.Expr
) -> pl.DataFrame:
    """Returns the row numbers of each guest and each host of its family. They must overlap, since names are reused."""
    numbered = rows.lazy().with_row_index("_row")
    guests = numbered.filter(is_guest).select(SEQ, _guest="_row", _family=as_guest, _from="start", _to="end")
    hosts = numbered.filter(is_host).select(SEQ, "start", "end", _CIRCLE, _host="_row", _family=as_host)
    overlaps = (
        (pl.col("start") < pl.col("_to") + turn * pl.col(_CIRCLE))
        & (pl.col("end") > pl.col("_from") + turn * pl.col(_CIRCLE))
        for turn in (-1, 0, 1)
    )
    pairs = guests.join(hosts, on=[SEQ, "_family"], maintain_order="left_right")
    return pairs.filter(pl.any_horizontal(overlaps)).select("_guest", "_host").collect()


def _merged(rows: pl.DataFrame, pairs: pl.DataFrame) -> pl.DataFrame:
    """Drops each guest, and counts it with its first host."""
    pairs = pairs.unique("_guest", keep="first", maintain_order=True)
    guests, weights = pairs["_guest"].to_numpy(), rows[WEIGHT].to_numpy().copy()
    np.add.at(weights, pairs["_host"].to_numpy(), weights[guests])
    return rows.with_columns(pl.Series(WEIGHT, weights)).filter(~has_row(guests, rows.height))
