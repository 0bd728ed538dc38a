"""Finds the track that a user means, on a page where several panels may have it."""

from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.page import PanelSpec
from circspec.diagnostics import BadValueError, listing, suggest
from circspec.layout.ring import Ring


def find_track(
    layouts: list[CircleLayout], panels: list[PanelSpec], track: str, sector: str, panel: str | None = None
) -> tuple[CircleLayout, Ring]:
    """`track` is an id, with or without its panel's prefix. `panel` is needed if several panels show the sector."""
    among = panels if panel is None else [find_panel(panels, panel)]
    tracks = [
        (own.layer.id, spec, layouts[at], ring)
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
