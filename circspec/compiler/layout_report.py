"""A figure's layout as plain data, and conversion between a cell's coordinates and the page's."""

from typing import Any

import numpy as np

from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.page import PanelSpec
from circspec.compiler.panels.lookup import angle_at, find_track, radius_at, stretches_of
from circspec.compiler.pipeline import Compiled
from circspec.diagnostics import BadValueError, error
from circspec.ir import Point, to_xy
from circspec.layout.ring import Ring
from circspec.lower.layer import Layer
from circspec.spec.option_types import position

Json = dict[str, Any]


def _exact(value: Any) -> float:
    """Rounds away the noise of float arithmetic."""
    return float(f"{float(value):.15g}") + 0.0 if abs(value) >= 1e6 else round(float(value), 10) + 0.0


def describe(compiled: Compiled) -> Json:
    """Returns the layout. Angles are degrees clockwise from 12 o'clock, and radii are fractions of the main radius.

    With panels, each has a main radius of its own, and the keys outside `panels` describe the first.
    """
    page, (first, center) = compiled.scene.page, compiled.panels[0]
    figure = {"width": _exact(page.width), "height": _exact(page.height), **_place(compiled, first, center)}
    layout = {"figure": figure, **_circles(compiled, first)}
    if first.id is not None:
        layout["panels"] = [
            {"id": panel.id, "letter": panel.letter, "title": panel.title}
            | _place(compiled, panel, center)
            | _circles(compiled, panel)
            for panel, center in compiled.panels
        ]
    return layout


def _place(compiled: Compiled, panel: PanelSpec, center: Point) -> Json:
    page, radius = compiled.scene.page, compiled.circles[panel.circles[0]].context.radius
    return {
        "center_x": _exact(center[0] - page.left),
        "center_y": _exact(center[1] - page.top),
        "radius": _exact(radius),
    }


def _circles(compiled: Compiled, panel: PanelSpec) -> Json:
    layouts = [compiled.circles[at] for at in panel.circles]
    main, *nested = (_circle(layout, layouts[0].context.radius) for layout in layouts)
    return main | ({"nested": nested[0]} if nested else {})


def _circle(layout: CircleLayout, unit: float) -> Json:
    sectors = _sectors(layout)
    radius = layout.context.radius
    return {
        "ideograms": {"r0": _exact((radius - layout.context.thickness) / unit), "r1": _exact(radius / unit)},
        "sectors": sectors,
        "tracks": [_track(track.layer, ring, sectors, unit) for track, ring in layout.tracks],
        "links": [
            {"id": links.layer.id, "radius": _exact(links.options.usual_radius(layout.links_radius, radius) / unit)}
            for links in layout.circle.links
        ],
    }


def _sectors(layout: CircleLayout) -> list[Json]:
    axis = layout.context.axis
    selection = axis.selection
    firsts = np.searchsorted(selection.sector, np.arange(len(selection.sectors))).tolist()
    found = []
    for at, (sector, first) in enumerate(zip(selection.sectors, firsts, strict=True)):
        _, start, end = sector.stretches[0]
        if sector.merged:
            start, end = 0, sum(stretch.end - stretch.start for stretch in sector.stretches)
        angles = axis.at_start[first], axis.at_end[first + len(sector.stretches) - 1]
        padding = axis.padding / abs(angles[1] - angles[0]) * (end - start)
        numbers = {
            "start": start,
            "end": end,
            "start_angle": angles[0],
            "end_angle": angles[1],
            "cell_start": start - padding,
            "cell_end": end + padding,
            "cell_start_angle": axis.cell_start[at],
            "cell_end_angle": axis.cell_end[at],
            "gap_after": axis.gaps[at],
            "padding": axis.padding,
        }
        group = selection.assembly.sequences[sector.seq].group
        found.append(
            {"name": sector.name, "index": at, "group": group, "reverse": sector.reverse}
            | {key: _exact(value) for key, value in numbers.items()}
        )
    return found


def _track(layer: Layer, ring: Ring, sectors: list[Json], unit: float) -> Json:
    def radii(own: Ring) -> Json:
        return {key: _exact(edge / unit) for key, edge in zip(("r0", "r1"), own.cell_edges, strict=True)}

    def values(sector: int) -> Json:
        span, beyond = ring.range_of(sector), ring.padding / (ring.on(sector).height or 1)
        ends = {
            "min": span.low,
            "max": span.high,
            "cell_min": float(span.value(-beyond)),
            "cell_max": float(span.value(1 + beyond)),
        }
        return {key: float(f"{float(value):.12g}") for key, value in ends.items()}

    own = ("start", "end", "start_angle", "end_angle")
    cells = [
        {"sector": sectors[at]["name"], **{key: sectors[at][key] for key in own}, **radii(ring.on(at)), **values(at)}
        for at in layer.selection.active_sectors.tolist()
    ]
    margins = [_exact(margin / unit) for margin in ring.margins]
    head = {"id": layer.id, "type": layer.options.kind, "name": layer.options.name, **radii(ring), "margin": margins}
    return head | {
        "orientation": "in" if ring.inward else "out",
        "scale": ring.scale.whole.kind,
        **values(-1),
        "cells": cells,
    }


def locate(
    compiled: Compiled,
    track: str,
    sector: str,
    at: float | str | None,
    value: float | None,
    angle: float | None,
    radius: float | None,
    panel: str | None = None,
) -> Json:
    """Converts `at` and `value` to `angle` and `radius`, or back. `x` and `y` are px from the page's top left."""
    page = compiled.scene.page
    try:
        layout, _, ring = find_track(compiled.circles, [spec for spec, _ in compiled.panels], track, sector, panel)
        spec, center = compiled.panels[layout.circle.spec.panel]
        unit = compiled.circles[spec.circles[0]].context.radius
        if at is not None and value is not None and angle is None and radius is None:
            at = position(at)
            angle, index = angle_at(layout, sector, at)
            radius = radius_at(ring, index, value) / unit
        elif angle is not None and radius is not None and at is None and value is None:
            at, value = _to_cell(layout, ring, sector, angle, radius * unit)
        else:
            raise BadValueError("give a position and a value, or an angle and a radius")
    except BadValueError as fault:
        raise error("bad_value", str(fault), hint=fault.hint) from None
    x, y = to_xy(angle, radius * unit)
    x, y = x + center[0] - page.left, y + center[1] - page.top
    found = {"at": at, "angle": _exact(angle) % 360, "radius": radius, "x": x, "y": y}
    exact = {key: _exact(number) for key, number in found.items()}
    return {"at": exact.pop("at"), "value": float(f"{value:.12g}"), **exact}


def _to_cell(layout: CircleLayout, ring: Ring, name: str, angle: float, radius: float) -> tuple[float, float]:
    axis = layout.context.axis
    if not np.isfinite(angle + radius):
        raise BadValueError("the angle and the radius must be numbers")
    tries = []
    for stretch in stretches_of(layout, name):
        sector = int(axis.selection.sector[stretch])
        first, last = (axis.cell_start[sector], axis.cell_end[sector])[:: axis.direction]
        # As in circlize, an angle outside the sector is measured from the sector's start.
        bearing = first + axis.direction * ((axis.direction * (angle - first) + 1e-9) % 360 - 1e-9)
        tries.append((axis.direction * (bearing - last), stretch, sector, bearing))
    _, stretch, sector, bearing = min(tries)
    return axis.position(stretch, bearing), ring.on(sector).value(radius, sector)
