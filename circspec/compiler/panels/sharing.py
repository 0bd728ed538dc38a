"""What panels have in common, so that they can be compared: automatic bin sizes, and the ranges of value axes."""

from collections.abc import Hashable

from circspec.common.records import replace
from circspec.compiler.circles.circle import Circle
from circspec.compiler.layer_relations import relate_layers
from circspec.compiler.page import Page
from circspec.compiler.sectors import CircleSectors
from circspec.layout.value_ranges import ScaleMember, fit_value_scales

_MOST_ENLARGED = 4  # a circle takes no bin size that is more than this many times its own

TrackAt = tuple[int, int]  # the index of a circle, and of a track in it


def share_bin_sizes(page: Page, sectors: list[CircleSectors]) -> list[CircleSectors]:
    """Gives circles that show about as much the largest of their bin sizes. Separate sequences keep their own."""
    shared = list(sectors)
    for is_nested in (False, True):
        peers = [at for at, each in enumerate(page.circles) if bool(each.nesting) == is_nested and not each.part]
        largest = None
        for at in sorted(peers, key=lambda at: -sectors[at].bin_size):
            if largest is None or largest > _MOST_ENLARGED * sectors[at].bin_size:
                largest = sectors[at].bin_size
            shared[at] = replace(sectors[at], bin_size=largest)
    return shared


def share_value_axes(page: Page, circles: list[Circle]) -> list[Circle]:
    """Fits one range for the same track in all panels, together with the tracks that share a range with it.

    Values from bins of different sizes cannot be compared, so they keep their own ranges.
    """
    if len(page.panels) == 1:
        return circles
    relations = relate_layers(page)
    groups: dict[Hashable, list[tuple[TrackAt, ScaleMember]]] = {}
    for index, circle in enumerate(circles):
        for own in circle.value_groups:
            if all(member.axis.options.share_scale is not False for member in own.values()):
                first = circle.tracks[next(iter(own))].layer
                key = relations[first.id].identity, first.data.bins, _terms(circle, list(own.values()))
                groups.setdefault(key, []).extend(((index, at), member) for at, member in own.items())
    tracks = [list(circle.tracks) for circle in circles]
    for shared in groups.values():
        scales = fit_value_scales([member for _, member in shared])
        for ((index, at), _), scale in zip(shared, scales, strict=True):
            tracks[index][at] = replace(tracks[index][at], scale=scale)
    return [replace(circle, tracks=own, value_groups=[]) for circle, own in zip(circles, tracks, strict=True)]


def _terms(circle: Circle, members: list[ScaleMember]) -> Hashable:
    """Returns what must be equal for a range to be shared: any specified ends, and the sectors of cells with ranges."""
    options = [member.axis.options for member in members]
    specified = tuple(frozenset(getattr(each, key) for each in options) - {None} for key in ("min", "max", "scale"))
    if not any(member.cells or member.axis.options.autoscale == "cell" for member in members):
        return specified
    cells = repr([member.cells for member in members])
    return specified, cells, tuple(sector.stretches for sector in circle.selection.sectors)
