"""A tree's nodes as rows, each bound to one of its leaves. There may be several roots, as for clusters."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from circspec.common.arrays import Floats
from circspec.data.dataset import Dataset
from circspec.data.ledger import TABLE_ROW
from circspec.diagnostics import BadValueError, suggest

# The rank of a node and of its parent: 0 for the first drawn leaf, 1 for the next, and in between for inner nodes.
RANK, PARENT_RANK, PARENT_DEPTH = "_rank", "_parent_rank", "_parent_depth"
FIRST_RANK, LAST_RANK = "_first_rank", "_last_rank"  # of its leaves
SHALLOWEST, DEEPEST = "_shallowest", "_deepest"  # depths of the whole tree
# For the root of a clade, how many levels of clades are inside it; and in every row, the most levels of all.
CLADE_LEVEL, CLADE_LEVELS = "_clade_level", "_clade_levels"
_NODE, _STOP = "_node", "_stop"  # a node's index, and that after its last descendant
_OWN_COLUMNS = (
    "name",
    "parent",
    "length",
    "support",
    "leaf",
    "chrom",
    "start",
    "end",
    "depth",
    "height",
    "leaves",
    "clade",
)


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
    first, last, levels, stop = list(low), list(high), [0] * count, list(range(1, count + 1))
    for node in (node for node in reversed(range(count)) if parents[node] >= 0):
        parent = parents[node]
        leaves[parent] += leaves[node]
        levels[parent], stop[parent] = max(levels[parent], levels[node] + 1), max(stop[parent], stop[node])
        first[parent], last[parent] = min(first[parent], first[node]), max(last[parent], last[node])
        if low[node] <= high[node]:
            middle = (low[node] + high[node]) / 2
            low[parent], high[parent] = min(low[parent], middle), max(high[parent], middle)
        if chrom[parent] not in ranks:
            chrom[parent] = chrom[node]
    with np.errstate(invalid="ignore"):
        rank = np.nan_to_num((np.array(low) + high) / 2)
    depth = (
        _depths(nodes, parents)
        if lengths and nodes["length"].abs().sum() > 0
        else max(levels, default=0) - np.array(levels, float)
    )
    above = np.where(np.array(parents) < 0, np.arange(count), parents).astype(np.int64)
    added = {RANK: rank, PARENT_RANK: rank[above], "depth": depth, PARENT_DEPTH: depth[above]}
    added |= {FIRST_RANK: np.array(first), LAST_RANK: np.array(last), _NODE: np.arange(count), _STOP: np.array(stop)}
    rows = nodes.with_columns(
        pl.Series("chrom", chrom, pl.String),
        pl.Series("leaves", leaves, pl.Int64),
        *(pl.Series(name, values) for name, values in added.items()),
        pl.lit(float(depth.min(initial=0))).alias(SHALLOWEST),
        pl.lit(float(depth.max(initial=0))).alias(DEEPEST),
    )
    return rows.with_columns(_clades(parents, names, clades)) if clades else rows


def _depths(nodes: pl.DataFrame, parents: list[int]) -> Floats:
    if "height" in nodes.columns:
        return nodes.select(pl.max("height") - pl.col("height")).to_series().to_numpy()
    depth = [0.0] * len(parents)
    for node, length in enumerate(nodes["length"].fill_null(0).to_list()):
        depth[node] = depth[parents[node]] + length if parents[node] >= 0 else 0.0
    return np.array(depth)


def common_ancestor(parents: list[int], names: list[str | None], members: list[str]) -> int:
    by_name = {name: node for node, name in enumerate(names) if name is not None}
    for member in (member for member in members if member not in by_name):
        raise BadValueError(f"the tree has no node named '{member}'", suggest(member, by_name, "names"))
    nodes = {by_name[member] for member in members}
    while len(nodes) > 1:
        nodes.add(parents[latest := max(nodes)])
        nodes.remove(latest)
    if (found := nodes.pop()) < 0:
        raise BadValueError("these leaves are in different clusters", "name leaves of one dendrogram")
    return found


def _clades(parents: list[int], names: list[str | None], clades: Mapping[str, list[str]]) -> list[pl.Series]:
    """Each clade is the last common ancestor of the nodes that it names, and all below it. The inner one wins."""
    found: list[str | None] = [None] * len(parents)
    for clade, members in clades.items():
        found[common_ancestor(parents, names, members)] = clade
    inside = [0] * len(parents)
    for node in (node for node in reversed(range(len(parents))) if parents[node] >= 0):
        inside[parents[node]] = max(inside[parents[node]], inside[node] + (found[node] is not None))
    level = [None if clade is None else own for clade, own in zip(found, inside, strict=True)]
    for node, parent in enumerate(parents):
        found[node] = found[node] or (found[parent] if parent >= 0 else None)
    levels = [1 + max(own for own in level if own is not None)] * len(level)
    return [
        pl.Series("clade", found, pl.String),
        pl.Series(CLADE_LEVEL, level, pl.Int64),
        pl.Series(CLADE_LEVELS, levels),
    ]


def with_shared_traits(data: Dataset) -> Dataset:
    """Gives a fork each trait that all its leaves share. Traits are the columns of the sector table and of joins."""
    rows, table = data.rows, data.assembly.table
    if rows.is_empty():
        return data
    forks = rows.filter(~pl.col("leaf"))
    joined = [
        name
        for name in rows.columns
        if name not in _OWN_COLUMNS and not name.startswith("_") and not forks[name].count()
    ]
    listed = [
        name
        for name in (() if table is None else table.columns)
        if name in data.scope.derived and name not in rows.columns
    ]
    rows = rows.with_columns(data.scope.column(name).expr.alias(name) for name in listed)
    leaves = rows.filter("leaf").sort(_NODE)
    if leaves.is_empty():
        return data.with_rows(rows)
    first, stop = (np.searchsorted(leaves[_NODE].to_numpy(), rows[name].to_numpy()) for name in (_NODE, _STOP))
    first, last = first.clip(0, leaves.height - 1), (stop - 1).clip(0)

    def shared(name: str) -> pl.Series:
        runs = leaves[name].rle_id().to_numpy()
        return leaves[name].gather(pl.Series(np.where(runs[first] == runs[last], first, -1)).replace(-1, None))

    orders = [TABLE_ROW + name for name in joined if TABLE_ROW + name in rows.columns]
    return data.with_rows(rows.with_columns(shared(name) for name in (*joined, *listed, *orders)))
