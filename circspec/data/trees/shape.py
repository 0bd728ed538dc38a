"""Changes a tree's root, and the order of its branches."""

from collections import defaultdict

import numpy as np
import polars as pl

from circspec.data.trees.rows import common_ancestor
from circspec.diagnostics import BadValueError
from circspec.formats.table import WEIGHT

Branch = tuple[int, float | None, float | None]  # the node that it leads to, its length and its support


def ladderized(nodes: pl.DataFrame) -> pl.DataFrame:
    """Puts the smaller clade first at every fork."""
    parents, sizes = nodes["parent"].fill_null(-1).to_list(), nodes["leaf"].cast(pl.Int64).to_list()
    children = defaultdict(list)
    for node in reversed(range(1, len(parents))):
        sizes[parents[node]] += sizes[node]
        children[parents[node]].append(node)
    order, waiting = [], [0]
    while waiting:
        order.append(node := waiting.pop())
        waiting += sorted(children[node], key=lambda child: -sizes[child])
    places = pl.Series(np.argsort(order))
    return nodes[order].with_columns(parent=pl.lit(places).gather(pl.col("parent")))


def rooted(nodes: pl.DataFrame, root: str | list[str]) -> pl.DataFrame:
    """Roots the tree at its `midpoint`, or halfway along the branch that leads to an outgroup."""
    parents, lengths = nodes["parent"].fill_null(-1).to_list(), nodes["length"].fill_null(0).to_list()
    if nodes["leaf"].sum() < 3:
        return nodes
    if root == "midpoint":
        if not any(lengths[1:]):
            raise BadValueError("the tree has no branch lengths, so it has no midpoint", "name an outgroup instead")
        return _rooted_above(nodes, *_midpoint(parents, lengths, nodes["leaf"].to_list()))
    members = [root] if isinstance(root, str) else root
    node = common_ancestor(parents, nodes["name"].to_list(), members)
    if node == 0:
        # The outgroup lies on both sides of the present root, so it is sought from a leaf that is not in it.
        others = nodes.with_row_index("node").filter("leaf", ~pl.col("name").is_in(members))["node"]
        if others.is_empty() or len(members) == 1:
            raise BadValueError("the outgroup is the whole tree", "name the leaves of one side only")
        nodes = _rooted_above(nodes, others[0], 0.5)
        node = common_ancestor(nodes["parent"].fill_null(-1).to_list(), nodes["name"].to_list(), members)
    return _rooted_above(nodes, node, 0.5)


def _midpoint(parents: list[int], lengths: list[float], is_leaf: list[bool]) -> tuple[int, float]:
    """Returns the node whose branch holds the middle of the longest path, and the fraction of the way up it."""
    depth = [0.0] * len(parents)
    for node in range(1, len(parents)):
        depth[node] = depth[parents[node]] + lengths[node]
    # The deepest leaf is one end of the longest path, and the middle is on its way to the root.
    deepest = max((node for node in range(len(parents)) if is_leaf[node]), key=depth.__getitem__)
    path = [deepest]
    while parents[path[-1]] >= 0:
        path.append(parents[path[-1]])
    on_path, meets = set(path), [0] * len(parents)
    for node in range(1, len(parents)):
        meets[node] = node if node in on_path else meets[parents[node]]
    half = (
        max(depth[deepest] + depth[node] - 2 * depth[meets[node]] for node in range(len(parents)) if is_leaf[node]) / 2
    )
    node = next((own for own in path[:-1] if depth[deepest] - depth[parents[own]] >= half), path[-2])
    return node, float(np.clip((half - depth[deepest] + depth[node]) / (lengths[node] or 1), 0, 1))


def _rooted_above(nodes: pl.DataFrame, node: int, fraction: float) -> pl.DataFrame:
    """Support belongs to a branch, so it moves with the branch when that is turned round."""
    parents, new_root = nodes["parent"].fill_null(-1).to_list(), nodes.height
    lengths, supports = nodes["length"].to_list(), nodes["support"].to_list()
    branches: dict[int, list[Branch]] = defaultdict(list)
    for child in (child for child in range(1, len(parents)) if child != node):
        branches[parents[child]].append((child, lengths[child], supports[child]))
        branches[child].append((parents[child], lengths[child], supports[child]))
    parts = ((node, fraction), (parents[node], 1 - fraction))
    branches[new_root] = [
        (own, None if lengths[node] is None else lengths[node] * part, supports[node]) for own, part in parts
    ]
    found: list[tuple[int | None, int | None, float | None, float | None]] = []
    waiting: list[tuple[Branch, int, int | None]] = [((new_root, None, None), -1, None)]
    while waiting:
        (own, length, support), source, parent = waiting.pop()
        onward = [branch for branch in branches[own] if branch[0] != source]
        if own == 0 and len(onward) == 1:  # the old root is no fork any more, so its two branches become one
            beyond, more, other = onward[0]
            joined = None if length is None and more is None else (length or 0) + (more or 0)
            waiting.append(((beyond, joined, support if other is None else other), own, parent))
        elif own != 0 or onward:
            waiting += [(branch, own, len(found)) for branch in reversed(onward)]
            found.append((None if own == new_root else own, parent, length, support))
    schema = {"old": pl.Int64, "parent": pl.Int64, "length": pl.Float64, "support": pl.Float64}
    changed = pl.DataFrame(found, schema, orient="row")
    rows = nodes.select(pl.all().gather(changed["old"])).with_columns(changed.drop("old"))
    rows = rows.with_columns(pl.col("leaf").fill_null(False), pl.col(WEIGHT).fill_null(0))
    return rows.with_columns(support=pl.when(~pl.col("leaf")).then("support"))
