"""Orders the sectors by hierarchical clustering of their rows in the sector table."""

import numpy as np
import polars as pl

from circspec.common.arrays import Floats
from circspec.common.records import replace
from circspec.data.sectors.distances import distances, standardised
from circspec.data.sectors.table import TABLE_KEYS, column_of, measures_of
from circspec.diagnostics import Log, counted
from circspec.formats.table import WEIGHT
from circspec.genome.assembly import Assembly
from circspec.genome.selection import select
from circspec.spec.ideograms import Cluster, Ideograms
from circspec.spec.nodes import Node
from circspec.spec.style import Computed

MAX_CLUSTERED = 10_000  # rows in one group
_FULL_WIDTH = 200  # columns; with more, each distance takes longer, so fewer rows are allowed
_MOST_OPTIMALLY_ORDERED = 800  # rows; the time for the best order of the leaves grows with the cube of this
_METHODS = {"mcquitty": "weighted"}

TreeNode = tuple[str | None, int | None, float]  # a leaf's name, the index of the parent, and the height


def clustered(assembly: Assembly, options: Ideograms, node: Node, log: Log) -> Assembly:
    """Clusters the sectors that are shown, within each group. The dendrograms become the assembly's tree."""
    if not options.cluster:
        return assembly
    cluster = Cluster() if options.cluster is True else options.cluster
    if options.merge_rest:
        raise (node / "merge_rest").error("conflict", "a merged sector cannot be clustered", "remove 'merge_rest'")
    shown = list(dict.fromkeys(select(assembly, options, node).seq.tolist()))
    node, groups = node / "cluster", dict[str | None, list[int]]()
    for seq in shown:
        groups.setdefault(assembly.sequences[seq].group, []).append(seq)
    matrix = _matrix(assembly, cluster, options, node)
    _check_size(max(map(len, groups.values())), matrix.shape[1], node)
    sequences = [replace(each, primary=False) for each in assembly.sequences]
    numbers: list[str | None] = [None] * len(sequences)
    nodes: list[TreeNode] = []
    order: list[int] = []
    for group, members in groups.items():
        if (cluster.k or 1) > len(members):
            message = f"{counted(len(members), 'row')} cannot make {cluster.k} clusters"
            raise (node / "k").error("bad_value", message, "lower 'k'")
        merges = _merges(matrix[members], cluster, node, log)
        for number, root in enumerate(_roots(merges, cluster.k or 1), 1):
            name = f"{group or 'Cluster'} {number}" if (cluster.k or 1) > 1 else group
            for leaf in _add_dendrogram(nodes, merges, root, [assembly.names.qualified(seq) for seq in members]):
                order.append(seq := members[leaf])
                sequences[seq], numbers[seq] = replace(sequences[seq], group=name, primary=True), str(number)
    assert assembly.table is not None
    table = assembly.table.with_columns(cluster=pl.Series(numbers, dtype=pl.String)) if cluster.k else assembly.table
    ranks = np.argsort(np.array(list(dict.fromkeys([*order, *range(len(sequences))]))))
    return replace(assembly, sequences=tuple(sequences), table=table, ranks=ranks, tree=_forest(nodes))


def _check_size(rows: int, columns: int, node: Node) -> None:
    most = int(MAX_CLUSTERED * min(1, _FULL_WIDTH / columns) ** 0.5)
    if rows > most:
        shape = f" with {columns:,} columns" if most < MAX_CLUSTERED else ""
        message = f"there are {rows:,} rows to cluster, but the limit{shape} is {most:,}"
        raise node.error("limit", message, "keep the first rows with 'top: 2000'; 'order_by' decides which are first")


def _matrix(assembly: Assembly, cluster: Cluster, options: Ideograms, node: Node) -> Floats:
    assert assembly.table is not None
    # A column that a key names describes the rows, and is not one of their measurements.
    keys = (getattr(options, key) for key in TABLE_KEYS)
    used = {own.field if isinstance(own, Computed) else own for own in keys}
    if cluster.columns:
        columns = [column_of(assembly, own, node / "columns" / at, "number") for at, own in enumerate(cluster.columns)]
    else:
        columns = [assembly.table[name] for name in measures_of(assembly) if name not in used]
    if not columns:
        raise node.error("missing_value", "the table has no columns of numbers", "name some in 'columns'")
    matrix = np.column_stack([own.to_numpy() for own in columns]).astype(float)
    matrix[np.isinf(matrix)] = np.nan
    return standardised(matrix) if cluster.zscore else matrix


def _merges(matrix: Floats, cluster: Cluster, node: Node, log: Log) -> Floats:
    """Returns SciPy's linkage matrix."""
    if len(matrix) < 2:
        return np.zeros((0, 4))
    from scipy.cluster.hierarchy import linkage

    found = distances(matrix, cluster.metric)
    if (unknown := ~np.isfinite(found)).any():
        found[unknown] = found[~unknown].max(initial=0) or 1
        message = f"{counted(int(unknown.sum()), 'pair')} of rows cannot be compared, and got the largest distance"
        log.note("no_distance", message, node.place, "they have no column in common, or one of them does not vary")
    method = _METHODS.get(cluster.method, cluster.method)
    return linkage(found, method, optimal_ordering=len(matrix) <= _MOST_OPTIMALLY_ORDERED)


def _roots(merges: Floats, count: int) -> list[int]:
    """Undoes the last merges, and returns the clusters that are left, in the order of the leaves."""
    leaves = len(merges) + 1
    roots = [2 * leaves - 2]
    for _ in range(count - 1):
        at = roots.index(max(roots))
        roots[at : at + 1] = merges[roots[at] - leaves, :2].astype(int).tolist()
    return roots


def _add_dendrogram(nodes: list[TreeNode], merges: Floats, root: int, names: list[str]) -> list[int]:
    """Adds a cluster's nodes, each before its children. Returns its leaves in order."""
    leaves: list[int] = []
    waiting: list[tuple[int, int | None]] = [(root, None)]
    while waiting:
        own, parent = waiting.pop()
        if own < len(names):
            leaves.append(own)
            nodes.append((names[own], parent, 0.0))
        else:
            left, right, height, _ = merges[own - len(names)].tolist()
            waiting += [(int(right), len(nodes)), (int(left), len(nodes))]
            nodes.append((None, parent, height))
    return leaves


def _forest(nodes: list[TreeNode]) -> pl.DataFrame:
    """Returns the nodes as a tree's table. They also have a `height`, which places the roots."""
    rows = pl.DataFrame(nodes, {"name": pl.String, "parent": pl.Int64, "height": pl.Float64}, orient="row")
    is_leaf = pl.col("name").is_not_null()
    return rows.with_columns(
        is_leaf.cast(pl.Int64).alias(WEIGHT),
        length=pl.col("height").gather(pl.col("parent")) - pl.col("height"),
        support=pl.lit(None, pl.Float64),
        leaf=is_leaf,
    )
