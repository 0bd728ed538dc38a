"""The whole figure: the radius that fits, the circles, and the page round them."""

import math
from collections.abc import Callable

import numpy as np
from msgspec import Struct

from circspec.common.records import replace
from circspec.compiler.cell_outlines import draw_guides
from circspec.compiler.circle_drawing import draw_circle
from circspec.compiler.circle_layout import Circle, Plan, plan_circle, track_of
from circspec.diagnostics import Log, counted
from circspec.guides.funnels import Nested, best_turn, draw_funnels
from circspec.guides.legend import draw_legend
from circspec.guides.sector_names import sector_label
from circspec.guides.titles import draw_center, draw_titles
from circspec.ir import Box, Group, Scene, to_xy
from circspec.layout.collisions import Placer
from circspec.spec.figure import FigureOptions, LegendOptions
from circspec.spec.ideograms import Labels
from circspec.spec.nodes import Node
from circspec.spec.option_types import number_text, pixels, radial_pixels
from circspec.style.metrics import split_italics

_MARGIN = 6.0  # px round the figure
_SMALLEST = 0.42  # of the room: a circle shrinks no further for its labels, and the page grows instead
_FUNNEL = 0.14  # of the radius


class Page(Struct, frozen=True):
    figure: FigureOptions
    legend: LegendOptions | None
    nested: Nested | None
    node: Node


def plan_figure(page: Page, circles: list[Circle]) -> list[Plan]:
    """The main circle's plan, then the nested one's."""
    figure, size = page.figure, pixels(page.figure.size)
    if figure.radius is not None:
        main = _settled(circles[0], pixels(figure.radius))
    elif figure.view is not None:
        x0, x1, y0, y1 = figure.view
        main = _settled(circles[0], size / max(x1 - x0, y1 - y0))
    else:
        main = _fitted(circles[0], size / 2 - min(_MARGIN, size / 20), Plan.half_side)
    if page.nested is None:
        return [main]

    def inner_plan(circle: Circle) -> Plan:
        assert page.nested is not None
        if page.nested.radius is not None:
            return _settled(circle, max(radial_pixels(page.nested.radius, main.frame.radius), 1))
        return _fitted(
            circle, max(main.inner - _FUNNEL * main.frame.radius, main.inner / 2, 1), lambda plan: plan.outer
        )

    inner = inner_plan(circles[1])
    if not (circles[1].node / "ideograms").has("start_angle"):
        turned = replace(circles[1].options, start_angle=best_turn(main.frame.axis, inner.frame.axis))
        inner = inner_plan(replace(circles[1], options=turned))
    return [main, inner]


def _settled(circle: Circle, radius: float, gaps: tuple[float, float] = (0, 0)) -> Plan:
    """The gap for ring labels depends on the rings, and rings of labels depend on the gap."""
    for _ in range(3):
        plan, wanted = plan_circle(circle, radius, gaps)
        if all(need - 0.4 <= given <= need + 1 for given, need in zip(gaps, wanted, strict=True)):
            break
        gaps = wanted
    return plan


def _fitted(circle: Circle, room: float, extent: Callable[[Plan], float]) -> Plan:
    """The largest circle whose `extent`, with its labels, is within `room`."""
    radius, gaps, best = 0.9 * room, (0.0, 0.0), None
    for _ in range(6):
        plan, gaps = plan_circle(circle, radius, gaps)
        taken = extent(plan)
        slack = room - taken
        if slack >= 0 and (best is None or radius > best):
            best = radius
        if 0 <= slack < 1.5 or (slack < 0 and radius <= _SMALLEST * room):
            break
        radius = float(np.clip(np.floor(radius + slack * radius / taken * 1.04 - 0.3), _SMALLEST * room, room))
    return _settled(circle, best or radius, gaps)


def draw_figure(page: Page, plans: list[Plan], log: Log, guides: bool = False) -> Scene:
    figure, main = page.figure, plans[0]
    look = main.frame.look
    fixed = _fixed_box(figure, main.frame.radius)
    placer = Placer(fixed)
    plans = [replace(plan, frame=replace(plan.frame, placer=placer)) for plan in plans]
    center = draw_center(*_center_text(figure, plans[-1]), plans[-1].inner, plans[-1].frame)
    drawings = [draw_circle(plan, prefix, log) for plan, prefix in zip(plans, ("", "nested-"), strict=False)]
    groups = [group for drawing in drawings for group in drawing.groups] + [Group("center", tuple(center))]
    if page.nested:
        groups.insert(0, Group("funnels", tuple(draw_funnels(page.nested, *plans))))
    if guides:
        groups.append(Group("guides", tuple(batch for plan in plans for batch in draw_guides(plan))))

    box = fixed or _natural_box(figure, main, placer.taken)
    if figure.view is None and fixed and (placer.off_page or _marks_reach(main) > fixed.right + 0.5):
        needed = math.ceil(2 * max(placer.off_page, _marks_reach(main)))
        message = f"at this radius the figure needs a size of {needed}px, so some of it is cut off"
        log.warn("clipped", message, (page.node / "figure" / "radius").place, "raise 'size', or remove 'radius'")
    keys = [key for drawing in drawings for key in drawing.keys]
    legend, whole = draw_legend(keys, page.legend, box, look) if page.legend else ([], box)
    is_whole = figure.view is None and main.frame.axis.span == 360
    titles, whole = draw_titles(figure, whole, 0 if is_whole else (box.left + box.right) / 2, look)
    if figure.view is not None and whole != box:
        groups = [Group("view", tuple(groups), clip=box)]
    groups += [Group("legend", tuple(legend)), Group("title", tuple(titles))]
    background = look.palette.color(figure.background, look.palette.theme.background)
    title = split_italics(figure.title or figure.center or "Circular figure")[0]
    return Scene(whole, tuple(groups), background, figure.font, title, figure.description or _description(plans))


def _fixed_box(figure: FigureOptions, radius: float) -> Box | None:
    if figure.view is not None:
        x0, x1, y0, y1 = figure.view
        return Box(x0 * radius, -y1 * radius, x1 * radius, -y0 * radius)
    return None if figure.radius is None else Box.square(pixels(figure.size) / 2)


def _marks_reach(plan: Plan) -> float:
    """The radius that holds all but text, which is measured where it stands."""
    rings = (ring for layer, ring in zip(plan.circle.tracks, plan.rings, strict=True) if not track_of(layer).annotates)
    ideogram = plan.frame.radius * float(plan.frame.axis.radii.max())
    return max(ideogram, plan.groups_radius * bool(len(plan.groups.words)), *(ring.outermost for ring in rings))


def _natural_box(figure: FigureOptions, plan: Plan, text: Box | None) -> Box:
    axis, size = plan.frame.axis, pixels(figure.size)
    margin = min(_MARGIN, size / 20)
    x, y = to_xy(axis.start_angle + axis.turn * np.linspace(0, axis.span, 721), _marks_reach(plan))
    drawn = Box.around(x, y)
    drawn = drawn.union(text or drawn)
    # Part of a circle takes only the page that it needs.
    if axis.span < 360:
        return drawn.grown(2 * margin)
    # Labels on one side move the circle off centre, no further than they must.
    wanted = drawn.grown(margin - 2)
    dx, dy = (
        max(high - size / 2, 0) + min(low + size / 2, 0)
        for low, high in ((wanted.left, wanted.right), (wanted.top, wanted.bottom))
    )
    square = Box.square(size / 2).moved(dx, dy)
    return square if square.union(drawn) == square else square.union(drawn.grown(margin))


def _center_text(figure: FigureOptions, plan: Plan) -> tuple[str | None, str | None]:
    """A plasmid or a chromosome that is the whole ring has its name and length in the middle."""
    if not plan.circle.name_in_center:
        return figure.center, None
    selection = plan.frame.axis.selection
    name = sector_label(selection.sectors[0], Labels(), plan.frame)
    length = number_text(selection.end[0] - selection.start[0]) + " bp" * (selection.assembly.origin != "stated")
    return (figure.center, f"{name}\n{length}") if figure.center else (name, length)


def _description(plans: list[Plan]) -> str:
    layers = [layer for plan in plans for layer in plan.circle.tracks + plan.circle.links]
    parts = [
        layer.options.kind + (f" ({split_italics(layer.options.name)[0]})" if layer.options.name else "")
        for layer in layers
    ]
    count = len(plans[0].frame.axis.selection.sectors)
    return f"A circle of {counted(count, 'sector')}" + (f", with these layers: {', '.join(parts)}." if parts else ".")
