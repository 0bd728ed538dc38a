"""Links that are bundled along a hierarchy, as in Holten's hierarchical edge bundles (2006)."""

from functools import cache

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.data.trees.rows import RANK, tree_rows
from circspec.ir import to_xy
from circspec.layout.axis import Axis

USUAL_STRENGTH = 0.85
_GROUP_DEPTH = 0.55  # of the links' radius
_MOST_PIECES = 10  # cubic curves in one link
_MOST_FORKS = 24  # on each side of a route; of more, those nearest the common ancestor are kept


class Hierarchy(Struct, frozen=True):
    """Forks that links pass. The last is the centre, which is above every root."""

    parent: Ints
    level: Ints
    points: Floats  # x and y, in a circle whose radius is 1
    of_sector: Ints  # the fork above each sector


def _hierarchy(parents: Ints, angle: Floats, radius: Floats, of_sector: Ints) -> Hierarchy:
    """-1 is the centre. Parents come before their children."""
    level = [0] * (len(parents) + 1)
    for node, parent in enumerate(parents.tolist()):
        level[node] = level[parent] + 1
    points = np.vstack([np.column_stack(to_xy(angle, radius)), [0, 0]])
    return Hierarchy(np.append(parents, -1) % len(level), np.array(level), points, of_sector % len(level))


def along_tree(nodes: pl.DataFrame, axis: Axis) -> Hierarchy:
    selection, names = axis.selection, nodes.filter("leaf")["name"]
    sector_of = {sector.seq: at for at, sector in enumerate(selection.sectors)}
    seqs = {name: found[0] for name in names if (found := selection.assembly.names.find(name))}
    rows = tree_rows(nodes, {name: sector_of[seq] for name, seq in seqs.items() if seq in sector_of}, True, {})
    parents, depth = rows["parent"].fill_null(-1).to_numpy(), rows["depth"].to_numpy()
    above = dict(zip(map(seqs.get, names), parents[rows["leaf"].to_numpy()].tolist(), strict=True))
    angle = np.interp(rows[RANK].to_numpy(), np.arange(len(selection.sectors)), axis.middles)
    of_sector = np.array([above.get(sector.seq, -1) for sector in selection.sectors])
    return _hierarchy(parents, angle, depth.clip(0) / (depth.max() or 1), of_sector)


def through_groups(axis: Axis) -> Hierarchy:
    groups = [axis.selection.assembly.sequences[sector.seq].group for sector in axis.selection.sectors]
    names = {name: at for at, name in enumerate(dict.fromkeys(filter(None, groups)))}
    of_sector = np.array([names.get(name or "", -1) for name in groups])
    members = [of_sector == at for at in range(len(names))]
    low, high = (
        np.array([extreme(edge[own]) for own in members])
        for extreme, edge in ((np.min, axis.cell_start), (np.max, axis.cell_end))
    )
    # The fork of a wide group is nearer the centre, so that it is not to one side of its sectors.
    radius = _GROUP_DEPTH * np.minimum(1.4 * np.sinc((high - low) / 360) ** 2, 1.25)
    return _hierarchy(np.full(len(names), -1), (low + high) / 2, radius, of_sector)


def routes(
    hierarchy: Hierarchy, sectors: tuple[Ints, Ints], ends: tuple[Floats, Floats], strength: Floats
) -> tuple[str, Floats]:
    """Returns the verbs and numbers of the curves. Each of the `ends` has an x and a y for each link."""
    first, second = (hierarchy.of_sector[own] for own in sectors)
    ups, downs = [], []
    while (apart := first != second).any():
        climbs = apart & (hierarchy.level[first] >= hierarchy.level[second])
        descends = apart & (hierarchy.level[second] >= hierarchy.level[first])
        ups.append(np.where(climbs, first, -1))
        downs.append(np.where(descends, second, -1))
        first, second = (
            np.where(climbs, hierarchy.parent[first], first),
            np.where(descends, hierarchy.parent[second], second),
        )
        if len(ups) > _MOST_FORKS:
            del ups[1], downs[1]
    forks = np.column_stack([*ups, first, *reversed(downs)])
    counts, radius = (forks >= 0).sum(axis=1), (np.hypot(*ends[0].T) + np.hypot(*ends[1].T)) / 2
    pieces = int(np.clip(counts.max(initial=0) + 1, 2, _MOST_PIECES))
    numbers = np.empty((len(forks), 2 + 6 * pieces))
    for count in np.unique(counts).tolist():
        own = counts == count
        passed = hierarchy.points[forks[own][forks[own] >= 0].reshape(-1, count)] * radius[own, None, None]
        points = np.concatenate([ends[0][own, None], passed, ends[1][own, None]], axis=1)
        straight = points[:, :1] + (points[:, -1:] - points[:, :1]) * np.linspace(0, 1, count + 2)[:, None]
        points = straight + (points - straight) * strength[own, None, None]
        numbers[own] = np.einsum("ij,njc->nic", _spline_weights(count + 2, pieces), points).reshape(own.sum(), -1)
    return "M" + "C" * pieces, numbers


@cache
def _spline_weights(count: int, pieces: int) -> Floats:
    """Returns the weights that turn control points into cubic curves, along the B-spline that ends at the outer two."""
    along = np.linspace(1, count + 2, pieces + 1)[:, None] - np.arange(count + 4)
    near, far = np.maximum(1 - np.abs(along), 0), np.maximum(2 - np.abs(along), 0)
    # Each end point counts three times, which makes the curve reach it.
    folded = np.eye(count)[np.clip(np.arange(count + 4) - 2, 0, count - 1)]
    place = (far**3 - 4 * near**3) / 6 @ folded
    reach = np.sign(along) * (4 * near**2 - far**2) / 2 @ folded * (count + 1) / pieces / 3
    reach[0], reach[-1] = (place[1] - reach[1] - place[0]) / 2, (place[-1] - place[-2] - reach[-2]) / 2
    steps = np.stack([place[:-1] + reach[:-1], place[1:] - reach[1:], place[1:]], axis=1).reshape(-1, count)
    return np.vstack([place[:1], steps])
