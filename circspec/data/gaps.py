"""Adds a row of zeros for each run of positions that a depth file leaves out. It stands for no record of the file."""

import numpy as np
import polars as pl

from circspec.data.ledger import FILE, GAP, SEQ
from circspec.data.query import RowNeeds, Step
from circspec.data.transforms.base import DataContext, Transform
from circspec.data.transforms.binning import Bin
from circspec.data.transforms.neighbors import Smooth
from circspec.data.transforms.rowwise import Compute, Filter, Sort
from circspec.formats.table import WEIGHT


def needs_gaps(needs: RowNeeds, steps: list[Step]) -> bool:
    """Whether the layer takes its rows for a signal along the sequence. Anything that counts rows must not see gaps."""
    first = next((step for step, _ in steps if not isinstance(step, Filter | Compute | Sort)), None)
    return needs.draws_density if first is None else passes_gaps(first)


def passes_gaps(step: Transform) -> bool:
    return isinstance(step, Filter | Compute | Sort | Bin | Smooth) and not step.measures


def with_gaps(rows: pl.DataFrame, context: DataContext, files_apart: bool) -> pl.DataFrame:
    """`files_apart` says that each file is drawn on its own. Otherwise the files may each have some sequences."""
    frames = []
    for index, each in enumerate(context.inputs):
        if not each.table.unlisted_are_zero:
            continue
        own = rows.filter(pl.col(FILE) == index) if len(context.inputs) > 1 else rows
        if own.is_empty():
            continue
        shown = context.shown[SEQ].unique()
        # A file that has rows in one genome says nothing about another.
        if each.source.group:
            groups = [sequence.group for sequence in context.assembly.sequences]
            listed = {groups[seq] for seq in own[SEQ].unique() if seq >= 0}
            shown = shown.filter([groups[seq] in listed for seq in shown])
        elsewhere = shown.clear() if files_apart else np.setdiff1d(rows[SEQ].unique(), own[SEQ].unique())
        gaps = _gaps(own, np.setdiff1d(shown, elsewhere), context)
        depths = [
            name
            for name, kind in each.table.rows.schema.items()
            if kind.is_numeric() and name not in ("start", "end") and not name.startswith("_")
        ]
        frames.append(
            gaps.with_columns(
                *(pl.lit(0, rows.schema[name]).alias(name) for name in (*depths, WEIGHT)),
                *(pl.lit(own[name][0], rows.schema[name]).alias(name) for name in (FILE, "file") if name in own),
                pl.lit(True).alias(GAP),
            )
        )
    if all(frame.is_empty() for frame in frames):
        return rows
    # The gaps come first, so that the narrow marks of real rows are drawn over them.
    rows = rows.with_columns(pl.lit(False).alias(GAP))
    return pl.concat([rows.clear(), *frames, rows], how="diagonal_relaxed").rechunk()


def _gaps(rows: pl.DataFrame, seqs: np.ndarray, context: DataContext) -> pl.DataFrame:
    """Returns the parts of these sequences that no row covers."""
    assembly = context.assembly
    seq, start, end = (rows[name].to_numpy() for name in (SEQ, "start", "end"))
    # Rows that follow on from each other become one run first, so that only the runs need sorting.
    firsts = np.flatnonzero(np.append(True, (seq[1:] != seq[:-1]) | (start[1:] != end[:-1])))
    lasts = np.append(firsts[1:], len(seq)) - 1
    limits = np.concatenate([assembly.starts[seqs], assembly.ends[seqs]])
    runs = pl.DataFrame(
        {
            SEQ: np.concatenate([seq[firsts], seqs, seqs]).astype(np.int32),
            "start": np.concatenate([start[firsts], limits]),
            "end": np.concatenate([end[lasts], limits]),
        }
    )
    low, high = (pl.lit(pl.Series(edges)).gather(pl.col(SEQ)) for edges in (assembly.starts, assembly.ends))
    names = pl.Series([sequence.name for sequence in assembly.sequences], dtype=pl.String)
    return (
        runs.filter(pl.col(SEQ).is_in(seqs.tolist()))
        .sort(SEQ, "start", "end")
        .select(
            SEQ, start=pl.col("end").cum_max().shift().over(SEQ).clip(low, high), end=pl.col("start").clip(low, high)
        )
        .filter(pl.col("start") < pl.col("end"))
        .with_columns(chrom=pl.lit(names).gather(pl.col(SEQ)))
    )


def without_gaps(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(~pl.col(GAP)).drop(GAP) if GAP in rows.columns else rows
