"""A tree's nodes as rows, each bound to one of its leaves."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from circspec.diagnostics import BadValueError, suggest

# The rank of a node and of its parent: 0 for the first drawn leaf, 1 for the next, and in between for inner nodes.
RANK, PARENT_RANK, PARENT_DEPTH = "_rank", "_parent_rank", "_parent_depth"


def tree_rows(
    nodes: pl.DataFrame, ranks: Mapping[str, int], lengths: bool, clades: Mapping[str, list[str]]
) -> pl.DataFrame:
    """Adds `chrom`, `depth`, `leaves` and `clade`. `ranks` has the leaves that are drawn; parents come first."""
    parents, names = nodes["parent"].fill_null(-1).to_list(), nodes["name"].to_list()
    count = len(parents)
    leaves = nodes["leaf"].cast(pl.Int64).to_list()
    chrom = [name if is_leaf else None for name, is_leaf in zip(names, leaves, strict=True)]
    low = [float(ranks.get(name or "", np.inf)) for name in chrom]
    high = [rank if rank < np.inf else -np.inf for rank in low]
    height = [0] * count
    for node in range(count - 1, 0, -1):
        parent = parents[node]
        leaves[parent] += leaves[node]
        height[parent] = max(height[parent], height[node] + 1)
        if low[node] <= high[node]:
            middle = (low[node] + high[node]) / 2
            low[parent], high[parent] = min(low[parent], middle), max(high[parent], middle)
        if chrom[parent] not in ranks:
            chrom[parent] = chrom[node]
    with np.errstate(invalid="ignore"):
        rank = np.nan_to_num((np.array(low) + high) / 2)
    if lengths and nodes["length"].abs().sum() > 0:
        depth = [0.0] * count
        for node, length in enumerate(nodes["length"].fill_null(0).to_list()[1:], 1):
            depth[node] = depth[parents[node]] + length
    else:
        depth = [float(height[0] - own) for own in height]
    above = np.maximum(parents, 0)
    added = {RANK: rank, PARENT_RANK: rank[above], "depth": np.array(depth), PARENT_DEPTH: np.array(depth)[above]}
    rows = nodes.with_columns(
        pl.Series("chrom", chrom, pl.String), pl.Series("leaves", leaves), **{k: pl.Series(v) for k, v in added.items()}
    )
    return rows.with_columns(pl.Series("clade", _clades(parents, names, clades), pl.String)) if clades else rows


def _clades(parents: list[int], names: list[str | None], clades: Mapping[str, list[str]]) -> list[str | None]:
    """Each clade is the last common ancestor of the nodes that it names, and all below it. The inner one wins."""
    by_name = {name: node for node, name in enumerate(names) if name is not None}
    found: list[str | None] = [None] * len(parents)
    for clade, members in clades.items():
        for member in (member for member in members if member not in by_name):
            raise BadValueError(f"the tree has no node named '{member}'", suggest(member, by_name, "names"))
        nodes = {by_name[member] for member in members}
        while len(nodes) > 1:
            nodes.add(parents[latest := max(nodes)])
            nodes.remove(latest)
        found[nodes.pop()] = clade
    for node in range(1, len(parents)):
        found[node] = found[node] or found[parents[node]]
    return found
