"""Divides the radius among the rings."""

from typing import Literal

from msgspec import Struct

from circspec.diagnostics import BadValueError

_THINNEST = 2.0  # px, for a ring whose height is automatic
_MOST_GROWTH = 0.6  # of a ring's preferred height


RingRole = Literal["fixed", "stretch", "fill", "backdrop", "labels"]
"""How a ring behaves among the others.

fixed     keeps its preferred height if there is room
stretch   may also grow into spare room
fill      takes all the room that the others leave, to the centre
backdrop  when it is placed exactly, lies behind other rings and does not move them
labels    points at the ring beside it, and is the last to shrink, since its text cannot
"""


class RingTraits(Struct, frozen=True):
    """What a track type tells the layout."""

    height: float = 0.06  # its usual height, as a fraction of the radius
    role: RingRole = "fixed"
    # Which way its values, lanes or rows grow. With None, labels grow away from the ideogram, a value axis over
    # another follows that one, and anything else grows outward.
    orientation: Literal["out", "in"] | None = None
    draws_empty: bool = False  # it draws on sectors that have no rows
    has_text: bool = False  # it takes room for text, so it is drawn in its turn and never in a thread
    # It gives `labels`, which are placed and drawn with those of the tracks beside it. Its own `draw` is not called.
    has_leaders: bool = False


class RingRequest(Struct, frozen=True):
    """What a ring asks for, in px. A specified `height`, `r0` or `r1` is never adjusted."""

    id: str
    preferred_height: float
    margins: tuple[float, float]  # inner, outer
    height: float | None = None
    r0: float | None = None
    r1: float | None = None
    role: RingRole = "fixed"

    @property
    def exact(self) -> tuple[float, float] | None:
        height = self.preferred_height if self.height is None else self.height
        if self.r0 is not None:
            return self.r0, self.r0 + height if self.r1 is None else self.r1
        return None if self.r1 is None else (max(self.r1 - height, 0), self.r1)


def stack_inward(
    requests: list[RingRequest], edge: float, floor: float, grow: bool, radius: float, kept: float = 0
) -> tuple[list[tuple[float, float]], float]:
    """Returns each ring's inner and outer radius, and the radius left free.

    Rings stay above `floor` if they can, and those of automatic height get thinner to stay above `kept`.
    """
    found = {at: exact for at, request in enumerate(requests) if (exact := request.exact)}
    run: list[int] = []
    for at, request in [*enumerate(requests), (len(requests), None)]:
        if request is not None and at not in found:
            run.append(at)
        elif request is None or request.role != "backdrop":
            members = [requests[index] for index in run]
            ceiling = None if request is None else found[at][1] + request.margins[1]
            above = ceiling is not None and edge - ceiling >= _least(members)
            heights = _divide_room(
                members, edge, ceiling if above and ceiling else min(floor, edge / 2), grow and not above, radius, kept
            )
            for index, member, height in zip(run, members, heights, strict=True):
                edge -= member.margins[1] + height
                found[index] = max(edge, 0), edge + height
                edge -= member.margins[0]
            edge, run = edge if request is None else min(edge, found[at][0] - request.margins[0]), []
    return [found[at] for at in range(len(requests))], max(edge, 0)


def _least(requests: list[RingRequest]) -> float:
    return sum(sum(request.margins) + (_THINNEST if request.height is None else request.height) for request in requests)


def _divide_room(
    requests: list[RingRequest], edge: float, floor: float, grow: bool, radius: float, kept: float
) -> list[float]:
    if not requests:
        return []
    innermost_margin = requests[-1].margins[0]
    if _least(requests) - innermost_margin > edge + 1e-6:
        listed = "\n".join(
            f"{request.id}: {'automatic' if request.height is None else f'{request.height / radius:.3g}'}"
            f" + margins {sum(request.margins) / radius:.3g}"
            for request in requests
        )
        message = (
            f"the tracks need {_least(requests) / radius:.3g} of the radius, but {edge / radius:.3g} is free\n{listed}"
        )
        raise BadValueError(message, "lower some heights or margins, or move tracks out with 'side: outside'")
    floor = 0 if grow and any(request.role == "fill" for request in requests) else floor
    free = [request for request in requests if request.height is None]
    room = edge - _least(requests)
    # The hole in the centre shrinks before the rings get too thin to read.
    spare = max(room - floor, min(room / 2, 0.1 * radius * len(free)), 0)
    spare = min(spare, max(room - kept, 0))
    rigid, soft = (
        sum(max(each.preferred_height - _THINNEST, 0) for each in free if (each.role == "labels") == kind)
        for kind in (True, False)
    )
    for_rigid = min(rigid, max(spare - soft / 2, spare / 2) if soft else spare)
    for_soft = min(soft, spare - for_rigid)
    growing = [each for each in free if each.role == "fill"] or [
        each for each in free if each.role == "stretch" and grow
    ]
    growth = (spare - for_rigid - for_soft) / max(sum(each.preferred_height for each in growing), 1e-9)

    def height(request: RingRequest) -> float:
        fraction = for_rigid / (rigid or 1) if request.role == "labels" else for_soft / (soft or 1)
        extra = (
            request.preferred_height * (growth if request.role == "fill" else min(growth, _MOST_GROWTH))
            if request in growing
            else 0
        )
        return _THINNEST + max(request.preferred_height - _THINNEST, 0) * fraction + extra

    return [height(request) if request.height is None else request.height for request in requests]


def stack_outward(request: RingRequest, edge: float) -> tuple[tuple[float, float], float]:
    """Returns one ring's radii, and the edge that the next one starts from."""
    inner = edge + request.margins[0]
    r0, r1 = request.exact or (inner, inner + (request.preferred_height if request.height is None else request.height))
    return (r0, r1), edge if request.role == "backdrop" and request.exact else max(edge, r1 + request.margins[1])
