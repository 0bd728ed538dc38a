"""Places the labels of one ring: those that follow the circle in a fan, and level ones in columns beyond it."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.ir import END, START, Box
from circspec.layout.label_columns import LabelColumns, LevelLabels, columns_inside, columns_outside
from circspec.layout.label_fan import LabelArea, LabelSizes, Tier, by_preference, fan_out
from circspec.lower.context import degrees
from circspec.lower.label_set import AUTOMATIC, LabelSet
from circspec.lower.text import PlacedText, UnplacedText, around, corners, flat, objects
from circspec.spec.figure import FigureOptions
from circspec.spec.option_types import pixels
from circspec.style.metrics import wrap_evenly

MOST_LEVEL = 2000  # labels in the columns of one ring
LEVEL = "horizontal"
_ROW_GAP = 0.26  # font sizes between two level labels
_TEXT_GAP = 0.22  # font sizes between a leader and the letters
_LONGEST_LINE, _SHORTEST_LINE = 40.0, 5.0  # font sizes
_LONGEST_RADIAL = 0.25  # of a fixed width
_TALLEST_PAGE = pixels("230mm")
_WRAPS_BEYOND = 0.32  # of a fixed width: the radius from which level labels should reach no further than the page


class PageRoom(Struct, frozen=True):
    """The room that the page has for one circle with its labels."""

    size: float
    has_fixed_width: bool = False
    box: Box | None = None  # where the page cannot grow at all

    @classmethod
    def of(cls, figure: FigureOptions, has_fixed_width: bool) -> "PageRoom":
        size = pixels(figure.size)
        if figure.view is None:
            return cls(size, has_fixed_width, box=None if figure.radius is None else Box.square(size / 2))
        x0, x1, y0, y1 = figure.view
        radius = size / max(x1 - x0, y1 - y0) if figure.radius is None else pixels(figure.radius)
        return cls(size, box=Box(x0 * radius, -y1 * radius, x1 * radius, -y0 * radius))


class Placement(Struct, frozen=True):
    """Labels in order of angle, and where they are. One in neither a tier nor the columns had no room."""

    labels: LabelSet
    room: LabelArea
    tiers: list[Tier]
    columns: LabelColumns | None = None

    def texts(self, words: UnplacedText, index: Ints) -> list[PlacedText]:
        """Places the labels at `index`, with these `words` for them. Each text's owner is its label's index."""
        angle, radius, x, y, right = np.full((5, len(self.labels)), np.nan)
        for tier in self.tiers:
            own = tier.members[tier.stays]
            angle[own], radius[own] = tier.after[tier.stays], self.room.edge + self.room.side * tier.text_from
        facing, found = self.labels.facing[index], []
        for each in sorted(set(facing[~np.isnan(angle[index])])):
            kept = (facing == each) & ~np.isnan(angle[index])
            own = index[kept]
            found.append(around(words.take(kept), angle[own], radius[own], each, self.room.side).owned_by(own))
        if self.columns is not None:
            own = self.columns.members
            x[own], y[own], right[own] = self.columns.x, self.columns.y, self.columns.right
            own = index[kept := ~np.isnan(x[index])]
            way = right[own] * self.room.side
            start = x[own] + way * _TEXT_GAP * words.size[kept]
            found.append(flat(words.take(kept), start, y[own], np.where(way > 0, START, END)).owned_by(own))
        return found

    def corners(self, level: bool) -> Floats:
        """Returns the corners of the labels in the columns, or of the others."""
        in_columns = np.zeros(len(self.labels), bool)
        if self.columns is not None:
            in_columns[self.columns.members] = True
        index = np.flatnonzero(in_columns == level)
        boxes = [corners(each.texts) for each in self.texts(self.labels.words().take(index), index)]
        return np.concatenate([np.zeros((0, 4, 2)), *boxes]).reshape(-1, 2)

    def depth(self) -> float:
        """The px that the labels take from the ring's edge."""
        room, fan = self.room, max((tier.text_to for tier in self.tiers), default=0.0)
        if self.columns is None or not len(self.columns.members):
            return fan
        if room.side > 0:
            return float(np.hypot(*self.corners(level=True).T).max()) - room.edge
        widest = _level_sizes(self.labels.take(self.columns.members)).width.max()
        return float(room.edge - self.columns.oval.half_width + widest + 1)

    def count(self) -> int:
        return sum(int(tier.stays.sum()) for tier in self.tiers) + (len(self.columns.members) if self.columns else 0)


def has_room_for_level(labels: LabelSet, page: PageRoom) -> bool:
    """Whether the labels, stacked in two columns, are no taller than the circle's square.

    Labels that are too long to stand around the circle may fill the height of a printed page.
    """
    if len(labels) > MOST_LEVEL:
        return False
    sizes = _level_sizes(labels)
    heights, is_long = sizes.height, page.has_fixed_width and sizes.width.max(initial=0) > _LONGEST_RADIAL * page.size
    on_right = heights[np.mod(labels.angle, 360) < 180].sum()
    return bool(max(on_right, heights.sum() - on_right) <= max(1.05 * page.size, _TALLEST_PAGE * is_long))


def place_in_fan(labels: LabelSet, room: LabelArea, most_tiers: int) -> Placement:
    labels = _facing(labels, "radial")
    return Placement(labels, room, _fan(labels, np.zeros(len(labels), bool), room, most_tiers))


def place_labels(
    labels: LabelSet, room: LabelArea, most_tiers: int, level: bool, page: PageRoom | None, grows: bool
) -> Placement:
    """`level` is for labels with no facing of their own. If the ring `grows`, `room.depth` does not limit columns."""
    faced = _facing(labels, LEVEL if level else "radial")
    if not (is_level := faced.facing == LEVEL).any():
        return place_in_fan(faced, room, most_tiers)
    placement = _with_columns(faced, is_level, room, most_tiers, page, grows)
    if placement.count() == len(labels) or (page and page.box and room.side > 0):
        return placement
    # Where room is limited, a fan may hold more.
    return max(placement, place_in_fan(labels, room, most_tiers), key=Placement.count)


def _facing(labels: LabelSet, automatic: str) -> LabelSet:
    return replace(labels, facing=np.where(labels.facing == AUTOMATIC, automatic, labels.facing))


def _fan(labels: LabelSet, passes: Bools, room: LabelArea, most_tiers: int) -> list[Tier]:
    if passes.all():
        return []
    words = labels.words()
    along, across = words.footprint("tangential", labels.angle)
    along = np.where(labels.facing == "bent", words.footprint("bent", labels.angle)[0], along)
    is_radial = labels.facing == "radial"
    along, across = np.where(is_radial, across, along), np.where(is_radial, along, across)
    # A level label that moves meets the circle at another angle, so it gets room for the worst case.
    along, across = np.where(labels.facing == LEVEL, np.hypot(along, across), [along, across]) * ~passes
    preference = by_preference(labels.angle, labels.priority, float(degrees(along.mean(), room.edge)))
    return fan_out(LabelSizes(labels.angle, along, across, passes), preference, room, most_tiers)


def _with_columns(
    labels: LabelSet, is_level: Bools, room: LabelArea, most_tiers: int, page: PageRoom | None, grows: bool
) -> Placement:
    members, angle, beyond = np.flatnonzero(is_level), labels.angle[is_level], room
    if tiers := _fan(labels, is_level, room, most_tiers):
        last = tiers[-1]
        members, angle = last.members[~last.stays], last.after[~last.stays]
        beyond = replace(room, edge=room.edge + room.side * last.text_to, depth=room.depth - last.text_to)
    line = np.full(len(members), np.inf if grows else beyond.depth - 1.3 * room.shortest_bend - 1)
    if page and room.side > 0 and (page.box or page.has_fixed_width):
        radius = beyond.edge + 2 * room.shortest_bend if page.box else _WRAPS_BEYOND * page.size
        # A label may be stacked further from the pole than its feature is.
        across = np.minimum(np.abs(np.sin(np.radians(angle))) + (0 if page.box else 0.35), 1)
        line = np.minimum(line, page.size / 2 - radius * across)
    labels = _wrapped(labels, members, line, bool(page and page.box))
    sizes = replace(_level_sizes(labels.take(members)), angle=angle)
    preference = by_preference(angle, labels.priority[members], float(degrees(sizes.height.sum(), room.edge)) / 200)
    if room.side < 0:
        columns = columns_inside(sizes, preference, beyond)
        return Placement(labels, room, tiers, replace(columns, members=members[columns.members]))

    def most_wanted(count: int) -> Placement:
        own = np.sort(preference[:count])
        columns = columns_outside(
            LevelLabels(angle[own], sizes.width[own], sizes.height[own]), beyond, bool(page and page.box)
        )
        return Placement(labels, room, tiers, replace(columns, members=members[own]))

    def fits(placement: Placement) -> bool:
        box = Box.around(*placement.corners(level=True).T)
        # A label that is too wide for the page is left out when it is drawn, so that it alone is lost.
        is_on_page = not page or not page.box or (page.box.top <= box.top and box.bottom <= page.box.bottom)
        return is_on_page and (grows or placement.depth() <= room.depth + 1e-6)

    low, high = 0, min(len(members), MOST_LEVEL)
    best = most_wanted(high)
    if fits(best):
        return best
    while high - low > 1 + low // 16:
        count = (low + high) // 2
        low, high = (count, high) if fits(most_wanted(count)) else (low, count)
    return most_wanted(low)


def _level_sizes(labels: LabelSet) -> LevelLabels:
    words = labels.words()
    # A wider gap shows that the lines of a wrapped label belong together.
    gaps = _ROW_GAP * labels.size * np.where(words.line_counts > 1, 3, 1)
    return LevelLabels(labels.angle, words.widths + 2 * _TEXT_GAP * labels.size, words.heights + gaps)


def _wrapped(labels: LabelSet, members: Ints, line: Floats, is_cut: bool) -> LabelSet:
    """Wraps those of the `members` that are wider than their `line` in px: more tightly if the page `is_cut` there."""
    words = labels.words().take(members)
    widths = np.clip(line / words.size - 2 * _TEXT_GAP, _SHORTEST_LINE * (1 if is_cut else 1.8), _LONGEST_LINE)
    wide = words.widths > widths * words.size
    text = labels.text.copy()
    pairs = zip(words.text[wide], widths[wide].tolist(), strict=True)
    text[members[wide]] = objects(wrap_evenly(own, width, words.bold) for own, width in pairs)
    return replace(labels, text=text)
