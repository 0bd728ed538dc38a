"""Chooses the end of each alignment that a track draws: the target, unless it is the query that lies on the sectors."""

import polars as pl

from circspec.diagnostics import Log, Place, counted
from circspec.formats.io.source import Source
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, LINK_COLUMNS, KnownSectors, Request

# The blocks on the query, which a format with blocks gives if `may_use_query`.
QUERY_BLOCKS = ("_query_block_starts", "_query_block_ends")


def may_use_query(request: Request) -> bool:
    return request.shape == "intervals" and request.sectors is not None and not request.columns.keys() & LINK_COLUMNS


def on_sectors(rows: pl.DataFrame, source: Source, request: Request, log: Log) -> pl.DataFrame:
    """Takes intervals on the target, and moves those to the query that belong there. They keep `target` as a column."""
    moved = _moved(rows, request.sectors) if request.sectors and may_use_query(request) else pl.Series([False])
    if moved.any():
        which = "the alignments are" if moved.all() else f"{counted(int(moved.sum()), 'alignment')} of this file are"
        message = f"{which} drawn on the query, because it is on the sectors and the target is not"
        log.note("drawn_on_query", message, Place(source.name))
        others = {"chrom": "query", "start": "query_start", "end": "query_end"}
        others |= dict(zip((BLOCK_STARTS, BLOCK_ENDS), QUERY_BLOCKS, strict=True))
        rows = rows.with_columns(
            *(
                pl.when(moved).then(other if other in rows.columns else None).otherwise(own).alias(own)
                for own, other in others.items()
                if own in rows.columns
            ),
            # By default a row is named after its other end.
            name=pl.when(moved & (pl.col("name") == pl.col("query"))).then("chrom").otherwise("name"),
            target="chrom",
            target_start="start",
            target_end="end",
        )
    return rows.drop(QUERY_BLOCKS, strict=False)


def _moved(rows: pl.DataFrame, sectors: KnownSectors) -> pl.Series:
    """Two assemblies may use the same names, so a name on the sectors does not always mean that its end is."""
    target, query = (_sector_lengths(rows[name], sectors) for name in ("chrom", "query"))
    on_target, on_query = target.is_not_null(), query.is_not_null()
    if {"target_length", "query_length"} <= set(rows.columns) and not sectors.has_groups:
        fits_target, fits_query = (rows["target_length"] == target).any(), (rows["query_length"] == query).any()
        if fits_query and not fits_target:
            return on_query
        if fits_target:
            return ~on_target & (rows["query_length"] == query).fill_null(False)
    # A search of a set that has the query itself in it finds the whole query.
    finds_itself = (rows["chrom"] == rows["query"]) & (rows["start"] == 0) & (rows["end"] == query)
    only_query = on_query & ~on_target
    shares_names = (on_target & on_query).any() and not finds_itself.any()
    return only_query & (not shares_names or only_query.sum() > on_target.sum())


def _sector_lengths(names: pl.Series, sectors: KnownSectors) -> pl.Series:
    lengths = {name: sectors.length_of(name) for name in names.drop_nulls().unique()}
    return names.replace_strict(list(lengths), pl.Series(list(lengths.values()), dtype=pl.Float64), default=None).cast(
        pl.Float64
    )
