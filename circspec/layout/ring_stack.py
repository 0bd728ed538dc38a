"""Sharing out the radius among rings."""

from msgspec import Struct

from circspec.diagnostics import BadValueError

_THINNEST = 2.0  # px, for a ring whose height is ours to choose
_MOST_GROWTH = 0.6  # of a ring's wish


class Claim(Struct, frozen=True):
    """What a ring asks for, in px. A stated `height`, `r0` or `r1` is never adjusted."""

    id: str
    wish: float
    margins: tuple[float, float]  # inner, outer
    height: float | None = None
    r0: float | None = None
    r1: float | None = None
    stretchy: bool = False  # may grow into spare room
    backdrop: bool = False  # placed exactly, it lies behind other rings and does not move them
    rigid: bool = False  # the last to shrink, since its text cannot
    fills: bool = False  # takes what the others leave

    @property
    def exact(self) -> tuple[float, float] | None:
        height = self.wish if self.height is None else self.height
        if self.r0 is not None:
            return self.r0, self.r0 + height if self.r1 is None else self.r1
        return None if self.r1 is None else (max(self.r1 - height, 0), self.r1)


def stack_inward(
    claims: list[Claim], edge: float, floor: float, grow: bool, radius: float
) -> tuple[list[tuple[float, float]], float]:
    """Each claim's inner and outer radius, and the radius that is left free. Rings stay above `floor` if they can."""
    found = {at: exact for at, claim in enumerate(claims) if (exact := claim.exact)}
    run: list[int] = []
    for at, claim in [*enumerate(claims), (len(claims), None)]:
        if claim is not None and at not in found:
            run.append(at)
        elif claim is None or not claim.backdrop:
            members = [claims[index] for index in run]
            ceiling = None if claim is None else found[at][1] + claim.margins[1]
            above = ceiling is not None and edge - ceiling >= _least(members)
            heights = _share(
                members, edge, ceiling if above and ceiling else min(floor, edge / 2), grow and not above, radius
            )
            for index, member, height in zip(run, members, heights, strict=True):
                edge -= member.margins[1] + height
                found[index] = max(edge, 0), edge + height
                edge -= member.margins[0]
            edge, run = edge if claim is None else min(edge, found[at][0] - claim.margins[0]), []
    return [found[at] for at in range(len(claims))], max(edge, 0)


def _least(claims: list[Claim]) -> float:
    return sum(sum(claim.margins) + (_THINNEST if claim.height is None else claim.height) for claim in claims)


def _share(claims: list[Claim], edge: float, floor: float, grow: bool, radius: float) -> list[float]:
    if not claims:
        return []
    innermost_margin = claims[-1].margins[0]
    if _least(claims) - innermost_margin > edge + 1e-6:
        shares = "\n".join(
            f"{claim.id}: {'automatic' if claim.height is None else f'{claim.height / radius:.3g}'}"
            f" + margins {sum(claim.margins) / radius:.3g}"
            for claim in claims
        )
        message = (
            f"the tracks need {_least(claims) / radius:.3g} of the radius, but {edge / radius:.3g} is free\n{shares}"
        )
        raise BadValueError(message, "lower some heights or margins, or move tracks out with 'side: outside'")
    floor = 0 if grow and any(claim.fills for claim in claims) else floor
    free = [claim for claim in claims if claim.height is None]
    room = edge - _least(claims)
    # The hole gives way before the rings get too thin to read.
    spare = max(room - floor, min(room / 2, 0.1 * radius * len(free)), 0)
    rigid, soft = (sum(max(each.wish - _THINNEST, 0) for each in free if each.rigid == kind) for kind in (True, False))
    for_rigid = min(rigid, max(spare - soft / 2, spare / 2) if soft else spare)
    for_soft = min(soft, spare - for_rigid)
    growing = [each for each in free if each.fills] or [each for each in free if each.stretchy and grow]
    growth = (spare - for_rigid - for_soft) / max(sum(each.wish for each in growing), 1e-9)

    def height(claim: Claim) -> float:
        share = for_rigid / (rigid or 1) if claim.rigid else for_soft / (soft or 1)
        extra = claim.wish * (growth if claim.fills else min(growth, _MOST_GROWTH)) if claim in growing else 0
        return _THINNEST + max(claim.wish - _THINNEST, 0) * share + extra

    return [height(claim) if claim.height is None else claim.height for claim in claims]


def stack_outward(claim: Claim, edge: float) -> tuple[tuple[float, float], float]:
    """One claim's radii, and the edge that the next one starts from."""
    inner = edge + claim.margins[0]
    r0, r1 = claim.exact or (inner, inner + (claim.wish if claim.height is None else claim.height))
    return (r0, r1), edge if claim.backdrop and claim.exact else max(edge, r1 + claim.margins[1])
