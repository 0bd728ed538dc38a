"""Labels fanned out from their positions, in as many tiers as they need.

Every tier keeps the order of the one before it, and leaves a slot for each leader that passes through, so no leader
crosses another or a label. Lengths are px and depths count from the ring's edge, whichever way it grows.
"""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.layout.packing import spread

_SLOT = 1.6  # px that a passing leader takes
_FULLEST = 0.97  # of the circle
_FARTHEST = 50.0  # degrees that a label may move before another tier is tried
_CLEARANCE = 1.5  # px between a leader and its label


class LabelSizes(Struct, frozen=True):
    """Each label's angle, and its px along and across the circle, in order of angle."""

    angle: Floats
    along: Floats
    across: Floats
    passes: Bools  # the label lies beyond the fan, so only its leader needs room


class Tier(Struct, frozen=True):
    """One ring of labels: those that reach it, and their angles before and after its bend."""

    members: Ints
    before: Floats
    after: Floats
    stays: Bools  # whether each member's label is in this tier
    bend_from: float
    bend_to: float
    text_from: float
    text_to: float


class LabelArea(Struct, frozen=True):
    """The room that a fan of labels may use."""

    edge: float  # the radius that labels grow from
    side: int  # 1 outward, -1 inward
    depth: float  # the most that they may take
    bounds: tuple[float, float] | None  # the angles that they must stay between
    shortest_bend: float
    longest_bend: float


def fan_out(labels: LabelSizes, preference: Ints, room: LabelArea, most_tiers: int) -> list[Tier]:
    """Arranges labels in tiers. `preference` lists them, most wanted first. Those in no tier had no room."""
    everyone = np.arange(len(labels.angle))
    fitting = None
    for tier_count in range(1, most_tiers + 1):
        if tiers := _tiers(labels, everyone, tier_count, room):
            fitting = tiers
            if np.abs(tiers[0].after - tiers[0].before).max(initial=0) <= _FARTHEST:
                break
    if fitting is not None or not len(everyone):
        return fitting or []
    deepest = room.shortest_bend * 2 + float(labels.across.max())
    tier_count = int(np.clip(room.depth // deepest, 1, most_tiers))
    # No tier holds more than its circle has slots for.
    low, high = 0, min(len(everyone), int(2 * np.pi * (room.edge + room.depth) / _SLOT))
    best: list[Tier] = []
    while low < high:
        count = (low + high + 1) // 2
        tiers = _tiers(labels, np.sort(preference[:count]), tier_count, room)
        low, high, best = (count, high, tiers) if tiers else (low, count - 1, best)
    return best


def _tiers(labels: LabelSizes, members: Ints, tier_count: int, room: LabelArea) -> list[Tier]:
    """Returns the tiers for these labels, or an empty list if they do not fit."""
    passes = labels.passes[members]
    if tier_count > (~passes).sum():
        return []
    tier_of = np.where(passes, tier_count, (np.cumsum(~passes) - 1) % tier_count)
    heights = [float(labels.across[members[tier_of == tier]].max()) + _CLEARANCE for tier in range(tier_count)]
    spare = room.depth - sum(heights)
    if tier_count > 1 and spare < room.shortest_bend * tier_count:
        return []
    tiers, depth, angle = [], 0.0, labels.angle[members]
    for tier, height in enumerate(heights):
        stays = tier_of == tier
        longest = max(min(room.longest_bend, spare - room.shortest_bend * (tier_count - tier - 1)), 2.0)
        # A wide fan needs a long bend, which moves the labels to where they need another width.
        bend = min(room.shortest_bend, longest)
        for attempt in range(2):
            after = _spread_at(labels, members, angle, stays, depth + bend, room)
            if after is None:
                return []
            if attempt == 0:
                bend = min(bend + 0.16 * np.radians(np.abs(after - angle).max()) * room.edge, longest)
        assert after is not None
        tiers.append(
            Tier(members, angle, after, stays, depth, depth + bend, depth + bend + _CLEARANCE, depth + bend + height)
        )
        depth, spare = depth + bend + height, spare - bend
        members, angle, tier_of = members[~stays], after[~stays], tier_of[~stays]
    return tiers


def _spread_at(
    labels: LabelSizes, members: Ints, angle: Floats, stays: Bools, depth: float, room: LabelArea
) -> Floats | None:
    # Labels are closest together at their end nearer the centre.
    nearest = room.edge + depth if room.side > 0 else room.edge - depth - _CLEARANCE - labels.across[members]
    half = np.where(stays, labels.along[members], _SLOT) / 2
    widths = 2 * np.degrees(np.arctan2(half, np.maximum(nearest, 1e-3))) * 1.02
    degrees = 360 if room.bounds is None else room.bounds[1] - room.bounds[0]
    return spread(angle, widths, room.bounds) if widths.sum() <= degrees * _FULLEST else None


def by_preference(angle: Floats, priority: Floats, width: float) -> Ints:
    """Orders labels that are sorted by angle, most wanted first. Among equals, dense areas are thinned evenly."""
    slot = np.floor(angle / max(width, 1e-3))
    place_in_slot = np.arange(len(angle)) - np.searchsorted(slot, slot)
    scattered = np.arange(len(angle)) * 0.6180339887498949 % 1
    return np.lexsort((scattered, place_in_slot, -priority))
