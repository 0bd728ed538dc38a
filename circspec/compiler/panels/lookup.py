"""Finds the panel, the track and the place that a user means."""

import numpy as np

from circspec.compiler.circles.circle import CircleTrack
from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.page import PanelSpec
from circspec.diagnostics import BadValueError, listing, suggest
from circspec.layout.ring import Ring
from circspec.spec.option_types import number_text


def find_track(
    layouts: list[CircleLayout], panels: list[PanelSpec], track: str, sector: str, panel: str | None = None
) -> tuple[CircleLayout, CircleTrack, Ring]:
    """`track` is an id, with or without its panel's prefix. `panel` is needed if several panels show the sector."""
    among = panels if panel is None else [find_panel(panels, panel)]
    tracks = [
        (own.layer.id, spec, layouts[at], own, ring)
        for spec in among
        for at in spec.circles
        for own, ring in layouts[at].tracks
    ]
    found = [each for each in tracks if each[0] == track]
    found = found or [each for each in tracks if each[0] == each[1].id_prefix + track]
    if not found:
        ids = dict.fromkeys(own.removeprefix(spec.id_prefix) for own, spec, *_ in tracks)
        hint = suggest(track, ids, "ids") if ids else f"the {'spec' if panel is None else 'panel'} has no tracks"
        raise BadValueError(f"no track has the id '{track}'", hint)
    showing = [each for each in found if _shows(each[2], sector)] or found[:1]
    if len(showing) > 1:
        hint = f"specify the panel, which is one of {listing(spec.id or '' for _, spec, *_ in showing)}"
        raise BadValueError(f"{len(showing)} panels have a track '{track}'", hint)
    return showing[0][2:]


def find_panel(panels: list[PanelSpec], name: str) -> PanelSpec:
    """A panel is named by its id, its title, its letter or its number from 1."""
    if panels[0].id is None:
        raise BadValueError("the spec has no panels", "leave out the panel")
    ids = [each.id or "" for each in panels]
    letters = [(each.letter or "").casefold() for each in panels]
    numbers = [str(at + 1) for at in range(len(panels))]
    for names, wanted in (
        (ids, name),
        ([each.title for each in panels], name),
        (letters, name.casefold()),
        (numbers, name),
    ):
        if names.count(wanted) == 1:
            return panels[names.index(wanted)]
    raise BadValueError(f"no panel is named '{name}'", suggest(name, ids, "panels"))


def _shows(layout: CircleLayout, sector: str) -> bool:
    selection = layout.context.axis.selection
    return any(seq in selection.seq for seq in selection.assembly.names.find(sector))


def stretches_of(layout: CircleLayout, name: str) -> list[int]:
    selection = layout.context.axis.selection
    seqs = selection.assembly.names.find(name)
    if len(seqs) != 1:
        raise BadValueError(f"'{name}' is not the name of exactly one sector", selection.assembly.name_hint(name))
    if not (own := np.flatnonzero(selection.seq == seqs[0]).tolist()):
        raise BadValueError(f"'{name}' is not shown", "check 'show' and 'hide'")
    return own


def angle_at(layout: CircleLayout, name: str, at: float | None, beyond_ends: bool = True) -> tuple[float, int]:
    """Returns the angle of a position, or else of the middle, and its sector's index."""
    axis, own = layout.context.axis, stretches_of(layout, name)
    start, end = axis.selection.start, axis.selection.end
    at = float(start[own[0]] + end[own[0]]) / 2 if at is None else at
    holding = [stretch for stretch in own if start[stretch] <= at <= end[stretch]]
    if not holding and (len(own) > 1 or own[0] in axis.knots or not beyond_ends or not np.isfinite(at)):
        hint = f"check 'show' and 'hide'; the figure has it from {number_text(start[own].min())} to "
        raise BadValueError(f"{name}:{number_text(at)} is not shown", hint + number_text(end[own].max()))
    stretch = (holding or own)[0]
    return float(axis.angle(np.array([stretch]), np.array([at], float))[0]), int(axis.selection.sector[stretch])


def radius_at(ring: Ring, sector: int, value: float) -> float:
    fraction = float(ring.range_of(sector).fraction(value))
    if not np.isfinite(fraction):
        raise BadValueError(f"{value} cannot be shown on this track's scale", "a log scale needs values above zero")
    return float(ring.on(sector).at(fraction))
