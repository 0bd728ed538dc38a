"""Places and draws the texts and arrows of the top-level `annotations`."""

from collections.abc import Iterator

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats
from circspec.common.records import replace
from circspec.compiler.page import Page
from circspec.compiler.page_layout import MARGIN
from circspec.compiler.panels.drawing import PanelDrawing
from circspec.compiler.panels.grid import Arranged
from circspec.compiler.panels.lookup import angle_at, find_panel, find_track, radius_at
from circspec.diagnostics import BadValueError
from circspec.ir import END, MIDDLE, NO_COLOR, START, Batch, Box, Paths, Style, Texts, to_xy
from circspec.lower.geometry import arrowheads
from circspec.lower.text import UnplacedText, corners, flat
from circspec.spec.annotations import PageAnnotation, PagePoint, TrackPlace
from circspec.spec.option_types import position, signed_pixels
from circspec.style.dashes import dash_lengths, dash_text

_ANCHORS = {"left": START, "center": MIDDLE, "right": END}
_TURNS = (0, 3, -3, 6, -6, 10, -10, 15, -15)  # degrees from its target at which a text is tried
_STEPS_OUTWARD = 12


class DrawnAnnotations(Struct, frozen=True):
    """The shapes of the annotations, with the x and y of points around them."""

    batches: list[Batch]
    outline: Floats


def draw_annotations(page: Page, panels: list[PanelDrawing], arranged: Arranged) -> DrawnAnnotations:
    batches: list[Batch] = []
    points = [np.zeros((0, 2))]
    for index, note in enumerate(page.annotations):
        node = page.node / "annotations" / index
        with (node / "panel").blamed():
            at = 0 if note.panel is None else page.panels.index(find_panel(page.panels, note.panel))
        panel, center = panels[at], np.array(arranged.centers[at])
        with (node / "to").blamed():
            target = None if note.to is None else _point(note.to, page, panel)
        with (node / "at").blamed():
            box = panel.box if note.panel else arranged.box
            start, texts = _placed(note, target, page, panel, box)
        if texts is not None:
            batches.append(texts := replace(texts, x=texts.x + center[0], y=texts.y + center[1]))
            points.append(corners(texts).reshape(-1, 2))
        if target is not None:
            start = start + center if texts is None else _edge_towards(texts, target + center)
            batches += _arrow(note, start, target + center, panel)
            points.append(np.linspace(start, target + center, 16))
    return DrawnAnnotations(batches, np.vstack(points))


def _point(spot: PagePoint | TrackPlace, page: Page, panel: PanelDrawing) -> Floats:
    """Returns x and y from the panel's centre."""
    layout = panel.layouts[0]
    if not isinstance(spot, TrackPlace):
        return np.array([signed_pixels(each, layout.context.radius) for each in spot]) * (1, -1)
    at = None if spot.position is None else position(spot.position)
    if spot.track is None:
        if spot.value is not None:
            raise BadValueError("'value' needs a 'track'", "add the id of a track, or remove 'value'")
        angle, sector = angle_at(layout, spot.chrom, at, beyond_ends=False)
        return np.array(to_xy(angle, layout.context.radius * layout.context.axis.radii[sector]))
    own = replace(page.panels[layout.circle.spec.panel], circles=range(len(panel.layouts)))
    layout, track, ring = find_track(panel.layouts, [own], spot.track, spot.chrom)
    if spot.value is not None and not track.has_value_axis:
        message = f"'value' needs a value axis, and the {track.options.kind} track '{spot.track}' has none"
        raise BadValueError(message, "remove 'value' to point at the middle of the ring")
    angle, sector = angle_at(layout, spot.chrom, at, beyond_ends=False)
    return np.array(to_xy(angle, ring.on(sector).middle if spot.value is None else radius_at(ring, sector, spot.value)))


def _placed(
    note: PageAnnotation, target: Floats | None, page: Page, panel: PanelDrawing, box: Box
) -> tuple[Floats, Texts | None]:
    """Returns the point `at`, and the text there."""
    context = panel.layouts[0].context
    shift = np.array([signed_pixels(each) for each in note.offset or (0, 0)]) * (1, -1)
    words = _words(note, panel)
    if isinstance(note.at, str):
        is_left, is_top = note.at.endswith("left"), note.at.startswith("top")
        inner = box.grown(-MARGIN)
        half = float(words.heights.sum()) / 2
        if len(page.panels) > 1 and note.panel is None:  # the corners hold the panels' letters and titles
            inner = replace(inner, top=box.top - 2 * half, bottom=box.bottom + 2 * half)
        point = np.array([inner.left if is_left else inner.right, inner.top + half if is_top else inner.bottom - half])
        tries = iter([(point, START if is_left else END)])
    elif note.at is not None:
        point = _point(note.at, page, panel)
        tries = iter([(point, MIDDLE if target is None else _anchor_away(point + shift - target))])
    else:
        assert target is not None
        tries = _outside(target, panel, float(words.heights.sum()))
    for point, anchor in tries:
        x, y = np.add(point, shift)[:, None]
        texts = flat(words, x, y, _ANCHORS.get(note.align or "", anchor)).texts
        if context.placer.admit(corners(texts), np.zeros(len(texts), int), force=note.at is not None).all():
            break
    return point + shift, texts if note.text else None


def _words(note: PageAnnotation, panel: PanelDrawing) -> UnplacedText:
    theme = panel.layouts[0].context.theme
    size = theme.label_font if note.font_size is None else signed_pixels(note.font_size)
    style = Style(theme.color(note.color, theme.palette.ink))
    return UnplacedText.of([note.text or " "], size, style, marked=True, bold=note.bold)


def _anchor_away(way: Floats) -> int:
    """The anchor at which a text extends away from its target. `way` leads from the target to the text."""
    return MIDDLE if abs(way[0]) < 0.3 * abs(way[1]) else START if way[0] > 0 else END


def _outside(target: Floats, panel: PanelDrawing, height: float) -> Iterator[tuple[Floats, int]]:
    """Yields places outside the circle, the nearest first. Those whose arrow would cross text come last."""
    layout = panel.layouts[0]
    bearing, unit = np.degrees(np.arctan2(target[0], -target[1])), layout.context.theme.unit
    start = max(layout.names_radius + layout.names.depth(), layout.context.radius) + 12 * unit
    radii = start + height / 2 + np.arange(_STEPS_OUTWARD) * (height + 2 * unit)
    points = [np.array(to_xy(bearing + turn, radius)) for radius in radii for turn in _TURNS]

    def is_clear(point: Floats) -> bool:
        return not layout.context.placer.covers(*np.linspace(point, target, 200).T).any()

    yield from ((point, _anchor_away(point)) for point in points if is_clear(point))
    yield from ((point, _anchor_away(point)) for point in points)


def _edge_towards(texts: Texts, target: Floats) -> Floats:
    """Returns the point just outside the text that is nearest to the target."""
    quads = corners(texts).reshape(-1, 2)
    low, high = quads.min(axis=0), quads.max(axis=0)
    inset = min(high - low) / 2
    beyond = np.sign(target - np.clip(target, low, high))
    nearest = np.clip(target, low + inset, high - inset)
    across = int(abs(target - nearest)[1] > abs(target - nearest)[0])
    nearest[across] += beyond[across] * (inset + 1.5)
    return nearest


def _arrow(note: PageAnnotation, start: Floats, target: Floats, panel: PanelDrawing) -> list[Batch]:
    theme = panel.layouts[0].context.theme
    color, width = theme.color(note.color, theme.palette.ink), theme.stroke_width(note.stroke_width, 0.8)
    way, head = target - start, 3.5 * theme.unit + 2 * width
    heading = np.degrees(np.arctan2(way[:1], -way[1:]))
    neck = target - way * min(0.8 * head / max(float(np.hypot(*way)), 1e-9), 1)
    style = Style(NO_COLOR, color, width, dash_lengths(dash_text(note.dash), width))
    return [
        Paths("ML", np.array([[*start, *neck]]), style),
        arrowheads(target[:1], target[1:], heading, head, Style(color)),
    ]
