"""Gives a panel's links to the untangling, and its result to the panel's assembly."""

import numpy as np
import polars as pl

from circspec.common.records import replace
from circspec.compiler.layers import make_rows
from circspec.compiler.page import Page
from circspec.compiler.panels.assemblies import Tables
from circspec.compiler.sectors import choose_sectors
from circspec.data.ledger import SEQ, SEQ2, WHOLE
from circspec.data.scope import inverted, middle
from circspec.data.sectors.untangling import Ordering, Tangle, crossings, untangled
from circspec.diagnostics import Log, counted
from circspec.genome.assembly import Assembly
from circspec.genome.selection import Selection
from circspec.inputs.files import Files

_HARDLY_FEWER = 0.999


def with_untangled_sectors(page: Page, index: int, assembly: Assembly, tables: Tables, files: Files) -> Assembly:
    panel = page.panels[index]
    node, circle = panel.node / "ideograms" / "untangle", panel.circles[0]
    if not panel.ideograms.untangle:
        return assembly
    links = [
        (layer, own) for layer, own in tables if layer.circle == circle and own.query.needs.draws in ("links", "flows")
    ]
    if not links:
        raise node.error("missing_key", "'untangle' needs links", "add 'links', or remove it")
    if assembly.tree is not None:
        raise node.error(
            "conflict", "the sectors follow the leaves of a tree, so they cannot be untangled", "remove it"
        )
    # The rows are made once more when the order is known, and only then do their messages count.
    sectors, quiet = choose_sectors(page.circles[circle], page, assembly), replace(files, log=Log())
    rows = [make_rows(layer, own, sectors, page, quiet).style.data.rows for layer, own in links]
    seqs, tangle = _tangle(pl.concat([_ends(own, assembly) for own in rows]), sectors.axis.selection)
    arranged = untangled(tangle)
    before, after = (
        crossings(tangle, each) for each in (Ordering(np.arange(len(seqs)), np.zeros(len(seqs), bool)), arranged)
    )
    if not before:
        message = "untangling finds no crossings"
    elif after > _HARDLY_FEWER * before:
        message = "untangling finds no order with fewer crossings"
    else:
        message = f"untangling leaves {after / before:.1%} of the weighted crossings"
    if reversed_count := int(arranged.backwards.sum()):
        message += f"; it reverses {counted(reversed_count, 'sector')}"
    files.log.note("untangled", message, node.place)
    ranks = np.arange(len(assembly.sequences)) + len(seqs)
    ranks[seqs] = arranged.place
    sides = np.zeros(len(ranks), np.int64)
    sides[seqs] = tangle.block
    is_turned = tangle.follows and (arranged.backwards.any() or tangle.inverted @ tangle.weight > 0)
    backwards = frozenset(seqs[arranged.backwards].tolist())
    return replace(assembly, ranks=ranks, backwards=backwards, sides=sides if is_turned else None)


def _ends(rows: pl.DataFrame, assembly: Assembly) -> pl.DataFrame:
    """A link weighs as much as it is wide, or 1 between two points. A chord's place on its sector is not fixed yet."""
    size = ((pl.col("end") - pl.col("start")).abs() + (pl.col("end2") - pl.col("start2")).abs()) / 2
    is_free = assembly.origin.unit == "amounts" or WHOLE in rows.columns
    starts, lengths = (pl.lit(pl.Series(values)) for values in (assembly.starts, assembly.lengths))
    along = {end: (middle(end) - starts.gather(SEQ + end)) / lengths.gather(SEQ + end) % 1 for end in ("", "2")}
    return rows.select(
        SEQ,
        SEQ2,
        *((pl.lit(0.5) if is_free else own).alias(f"along{end}") for end, own in along.items()),
        weight=pl.lit(1.0) if WHOLE in rows.columns else size if is_free else size.clip(1),
        inverted=pl.lit(0.0) if is_free else (inverted(rows) * 2.0 - 1) * (size > 1),
    )


def _tangle(ends: pl.DataFrame, selection: Selection) -> tuple[np.ndarray, Tangle]:
    """Returns the sequences that have sectors of their own, and their links."""
    assembly = selection.assembly
    own = {sector.seq: sector.reverse for sector in selection.sectors if not sector.merged}
    seqs, is_reversed = np.array(list(own), int), np.array(list(own.values()), bool)
    number = np.full(len(assembly.sequences), -1)
    number[seqs] = np.arange(len(seqs))
    sector = number[ends.select(SEQ, SEQ2).to_numpy().T]
    ends, sector = ends.filter((sector >= 0).all(axis=0)), sector[:, (sector >= 0).all(axis=0)]
    along = ends.select("along", "along2").to_numpy().T
    has_places = bool((along != 0.5).any() or ends["inverted"].abs().sum())
    sides = [(assembly.sequences[seq].group, assembly.sequences[seq].is_far_side) for seq in seqs.tolist()]
    is_grouped = len({group for group, _ in sides}) > 1
    if not is_grouped and has_places and len(ends) and not np.intersect1d(*sector).size:
        # Alignments of two genomes, though the spec has no groups: the one that comes first is the reference.
        is_target = np.isin(np.arange(len(seqs)), sector[int(sector[1].min() < sector[0].min())])
        last = np.flatnonzero(is_target).max()
        is_target |= (np.arange(len(seqs)) < last) & ~np.isin(np.arange(len(seqs)), sector)
        sides, is_grouped = [(None, not each) for each in is_target.tolist()], True
        numbers = {(None, False): 0, (None, True): 1}
    else:
        numbers = {side: at for at, side in enumerate(dict.fromkeys(sides))}
    block = np.array([numbers[side] for side in sides], int)
    is_within = block[sector[0]] == block[sector[1]]
    follows = is_grouped and (has_places or not is_within.any())
    flips = np.where(is_reversed[sector[0]] != is_reversed[sector[1]], -1, 1)
    return seqs, Tangle(
        block,
        (block == 0) & is_grouped,
        follows,
        ~is_reversed & has_places & ((block > 0) | (not is_grouped)),
        sector,
        np.where(is_reversed[sector], 1 - along, along),
        ends["weight"].to_numpy(),
        ends["inverted"].to_numpy() * flips,
    )
