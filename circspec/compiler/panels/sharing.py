"""What panels have in common, so that they can be compared: automatic bin sizes, and the ranges of value axes."""

from collections import Counter
from collections.abc import Hashable, Iterator

from circspec.common.records import replace
from circspec.compiler.circle import Circle, CircleTrack
from circspec.compiler.layers import CircleSectors
from circspec.compiler.page import Page
from circspec.data.query import RowQuery
from circspec.data.steps import has_automatic_bins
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


def share_value_axes(page: Page, circles: list[Circle], sectors: list[CircleSectors]) -> list[Circle]:
    """Fits one range for the same track in all panels, together with the tracks that share a range with it."""
    if len(page.panels) == 1:
        return circles
    groups: list[list[tuple[TrackAt, ScaleMember]]] = []
    known: dict[Hashable, int] = {}
    for index, circle in enumerate(circles):
        prefix, repeats = page.panels[circle.spec.panel].id_prefix, Counter[Hashable]()
        for own in circle.value_groups:
            members = list(own.values())
            if any(member.axis.options.share_scale is False for member in members):
                continue
            first = circle.tracks[next(iter(own))]
            terms = _terms(circle, first, members, sectors[index].bin_size)
            repeats[place := first.layer.node.place] += 1
            keys = [(name, terms) for name in ((place, repeats[place]), *_names(first, prefix))]
            group = next((known[key] for key in keys if key in known), len(groups))
            if group == len(groups):
                groups.append([])
            groups[group] += [((index, at), member) for at, member in own.items()]
            known |= {key: group for key in keys if key not in known}
    tracks = [list(circle.tracks) for circle in circles]
    for shared in groups:
        scales = fit_value_scales([member for _, member in shared])
        for ((index, at), _), scale in zip(shared, scales, strict=True):
            tracks[index][at] = replace(tracks[index][at], scale=scale)
    return [replace(circle, tracks=own, value_groups=[]) for circle, own in zip(circles, tracks, strict=True)]


def _names(track: CircleTrack, prefix: str) -> Iterator[Hashable]:
    """Tracks that are written apart are the same if they have one id, or are alike except for their data."""
    options = track.options
    what = options.kind, repr(options.value), repr(options.transform)
    if options.id is not None:
        yield options.id
    elif options.name:
        yield options.name, what
    else:
        yield track.layer.id.removeprefix(prefix), None, what


def _terms(circle: Circle, first: CircleTrack, members: list[ScaleMember], bin_size: float) -> Hashable:
    """Returns what must be equal for a range to be shared: any specified ends, the bins, and the sectors of cells."""
    options = [member.axis.options for member in members]
    limits = tuple((each.min, each.max, each.scale) for each in options)
    specified = frozenset(limits) - {(None, None, None)}
    query = RowQuery.of(first.options, first.options.row_needs(), first.layer.node)
    bins = bin_size if has_automatic_bins(query, first.layer.data.inputs) else None
    if not any(member.cells or member.axis.options.autoscale == "cell" for member in members):
        return specified, bins
    cells = repr([member.cells for member in members])
    return specified, bins, cells, tuple(sector.stretches for sector in circle.selection.sectors)
