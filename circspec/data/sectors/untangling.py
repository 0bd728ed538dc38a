"""Finds an order and directions of the sectors in which links cross little. The result is deterministic."""

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.data.sectors.crossings import weighted_crossings

_MOST_SIFTED = 160  # sectors; the time for one round of sifting grows with the cube of their number
_ROUNDS = 6
_SMOOTHINGS = 30


class Tangle(Struct, frozen=True):
    """Sectors, numbered in their given order, and the links between them."""

    block: Ints  # by sector: sectors stay together with the others of their block, and blocks keep their order
    fixed: Bools  # by sector
    follows: bool  # the others are to mirror the fixed ones, as scaffolds do their reference
    may_reverse: Bools
    sector: Ints  # these have two rows, one for each end, and a column for each link
    along: Floats  # from 0 to 1 in the sector
    weight: Floats
    inverted: Floats  # 1 for an inverted link, -1 for one that is not, and 0 for one between two points


class Ordering(Struct, frozen=True):
    """Each sector's place around the circle, and whether it is reversed."""

    place: Ints
    backwards: Bools


def crossings(tangle: Tangle, arranged: Ordering) -> float:
    first, second = _places(tangle, arranged)
    return weighted_crossings(first, second, tangle.weight)


def untangled(tangle: Tangle) -> Ordering:
    """The given order is kept unless another is better."""
    count = len(tangle.block)
    given = Ordering(np.arange(count), np.zeros(count, bool))
    if tangle.follows:
        tries = [_following(tangle)]
    else:
        starts = [
            _ranks(tangle, given.place.astype(float)),
            _smoothed(tangle, given.place),
            _smoothed(tangle, _walked(tangle)),
        ]
        tries = [_turned(tangle, _sifted(tangle, own) if count <= _MOST_SIFTED else own) for own in starts]
    best = min(tries, key=lambda each: crossings(tangle, each))
    before, after = crossings(tangle, given), crossings(tangle, best)
    # A ribbon that is turned the wrong way crosses itself, which the count leaves out.
    return best if after < before * (1 - 1e-9) or (tangle.follows and after <= before * (1 + 1e-9)) else given


def _places(tangle: Tangle, arranged: Ordering) -> Floats:
    along = np.where(arranged.backwards[tangle.sector], 1 - tangle.along, tangle.along)
    return arranged.place[tangle.sector] + 0.998 * along


def _ranks(tangle: Tangle, keys: Floats) -> Ints:
    return np.argsort(np.lexsort((np.where(tangle.fixed, np.arange(len(keys)), keys), tangle.block)))


def _following(tangle: Tangle) -> Ordering:
    """Each block mirrors the ones before it, so that the links between them run side by side."""
    count = len(tangle.block)
    keys, backwards = np.arange(count, dtype=float), np.zeros(count, bool)
    is_placed = tangle.fixed.copy()
    for block in np.unique(tangle.block[~tangle.fixed]).tolist():
        places = _places(tangle, Ordering(_ranks(tangle, keys), backwards))
        own = tangle.block == block
        keys[own] += count  # those with no link to what is placed go last
        ends = pl.concat(
            pl.DataFrame({"own": tangle.sector[end], "other": tangle.sector[1 - end], "along": tangle.along[end]})
            .with_columns(place=places[1 - end], weight=tangle.weight, inverted=tangle.inverted)
            .filter(own[tangle.sector[end]] & is_placed[tangle.sector[1 - end]])
            for end in (0, 1)
        )
        found = _main_partners(ends.with_columns(turned=backwards[ends["other"].to_numpy()]))
        keys[found["own"].to_numpy()] = -found["place"].to_numpy()
        backwards[found["own"].to_numpy()] = found["backwards"].to_numpy()
        backwards &= tangle.may_reverse
        is_placed |= own
    return Ordering(_ranks(tangle, keys), backwards)


def _main_partners(ends: pl.DataFrame) -> pl.DataFrame:
    """Returns each sector's median place on the sector that it shares most with, and whether it runs the same way."""
    weight = pl.col("weight")
    pairs = ends.with_columns(shared=weight.sum().over("own", "other"))
    pairs = pairs.filter(pl.col("other") == pl.col("other").sort_by("shared", "other").last().over("own"))

    def centred(name: str) -> pl.Expr:
        return pl.col(name) - (pl.col(name) * weight).sum() / weight.sum()

    strands = (weight * pl.col("inverted") * pl.when("turned").then(1).otherwise(-1)).sum()
    spreads = [(weight * centred(name) ** 2).sum() for name in ("along", "place")]
    slope = ((weight * centred("along") * centred("place")).sum() / (spreads[0] * spreads[1]).sqrt()).fill_nan(0)
    # The order of several links says most. With few, or in no clear order, their strands decide.
    by_strands = (strands.abs() > 0.2 * weight.sum()) & ((pl.len() < 3) | (slope.abs() < 0.5))
    # So do strands that nearly all agree, if the file has real ones: a circular sequence may only start elsewhere.
    by_strands |= (strands.abs() > 0.8 * weight.sum()) & bool((ends["inverted"] > 0).any())
    return (
        pairs.sort("own", "place", "weight")
        .group_by("own", maintain_order=True)
        .agg(
            pl.col("place").filter(weight.cum_sum() >= weight.sum() / 2).first(),
            backwards=pl.when(by_strands).then(strands > 0).otherwise((slope > 0) & (pl.len() > 1)),
        )
    )


def _walked(tangle: Tangle) -> Ints:
    """Walks depth first along the heaviest links, which keeps connected sectors together."""
    count = len(tangle.block)
    pairs = pl.DataFrame(
        {"own": tangle.sector.ravel(), "other": tangle.sector[::-1].ravel(), "weight": np.tile(tangle.weight, 2)}
    )
    pairs = pairs.group_by("own", "other", maintain_order=True).sum().sort("weight", "other")
    neighbours = dict(pairs.group_by("own", maintain_order=True).agg("other").iter_rows())
    seen: dict[int, int] = {}
    waiting = list(reversed(range(count)))
    while waiting:
        if (sector := waiting.pop()) not in seen:
            seen[sector] = len(seen)
            waiting += neighbours.get(sector, ())
    return _ranks(tangle, np.array([seen[sector] for sector in range(count)], float))


def _smoothed(tangle: Tangle, place: Ints) -> Ints:
    """Moves each sector towards the mean direction of its partners, again and again."""
    count = len(place)
    own, other, weight = tangle.sector.ravel(), tangle.sector[::-1].ravel(), np.tile(tangle.weight, 2)
    totals = np.bincount(own, weight, count) + 1e-12
    for _ in range(_SMOOTHINGS):
        angle = 2 * np.pi * (place + 0.5) / count
        x, y = (
            np.bincount(own, weight * part(angle[other]), count) + totals * part(angle) for part in (np.cos, np.sin)
        )
        place = _ranks(tangle, np.mod(np.arctan2(y, x), 2 * np.pi).round(9))
    return place


def _sifted(tangle: Tangle, place: Ints) -> Ints:
    """Moves each sector in turn to its best place, as in Baur and Brandes's circular sifting (2004)."""
    count = len(place)
    shared = np.zeros((count, count))
    np.add.at(shared, tuple(tangle.sector), tangle.weight / (tangle.weight.max(initial=0) or 1))
    shared += shared.T
    np.fill_diagonal(shared, 0)
    order = np.argsort(place)
    is_later = np.triu(np.ones((count - 1, count - 1), bool), 1)
    for _ in range(_ROUNDS):
        before = order
        for sector in (own for own in np.argsort(-shared.sum(axis=1), kind="stable").tolist() if not tangle.fixed[own]):
            at, rest = int(np.argmax(order == sector)), order[order != sector]
            own, others = shared[sector, rest], shared[np.ix_(rest, rest)]
            # When it passes another sector, each of its links starts or stops crossing each link of that one.
            reached = np.cumsum(own)
            between = (reached - own)[None, :] - reached[:, None] + np.where(is_later, 0, own.sum())
            beyond = own.sum() - own[:, None] - own[None, :] - between
            costs = np.append(0, np.cumsum((others * (beyond - between)).sum(axis=1)))
            low, high = (
                int(np.searchsorted(tangle.block[rest], tangle.block[sector], side)) for side in ("left", "right")
            )
            best = low + int(np.argmin(costs[low : high + 1].round(9)))
            order = np.insert(rest, best if costs[best] < costs[at] - 1e-9 else at, sector)
        if (order == before).all():
            break
    # The first sector stays first, since a turn of the whole circle changes nothing.
    return np.argsort(np.roll(order, -int(np.argmax(order == 0))) if not tangle.block.any() else order)


def _turned(tangle: Tangle, place: Ints) -> Ordering:
    """Reverses each sector whose start leads further clockwise than its end does, for then its links cross."""
    count = len(place)
    backwards = np.zeros(count, bool)
    leaves = tangle.sector[0] != tangle.sector[1]
    for sector in np.flatnonzero(tangle.may_reverse).tolist() if count <= _MOST_SIFTED else ():
        end, link = np.nonzero((tangle.sector == sector) & leaves)
        other = tangle.sector[1 - end, link]
        far = np.where(backwards[other], 1 - tangle.along[1 - end, link], tangle.along[1 - end, link])
        far = 2 + np.mod(place[other] - place[sector], count) + 0.998 * far
        near, weight = tangle.along[end, link], tangle.weight[link]
        backwards[sector] = weighted_crossings(1 - near, far, weight) < 0.9 * weighted_crossings(near, far, weight)
    return Ordering(place, backwards)
