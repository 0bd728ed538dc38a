"""Translates <highlights>, <plots> and <links> to a spec's layers, in the order in which Circos draws them."""

from typing import Any

from circspec.diagnostics import suggest
from circspec.tools.circos.config.settings import Settings, leading_number
from circspec.tools.circos.config.units import Radius
from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.layers.common_keys import CircosLayer
from circspec.tools.circos.layers.datafiles import read_data
from circspec.tools.circos.layers.grid_and_background import grid_and_background_keys, has_backgrounds_everywhere
from circspec.tools.circos.layers.plot_types import PLOTS, Plot
from circspec.tools.circos.layers.properties import PARAMETERS, constant
from circspec.tools.circos.remarks import Section, UntranslatableError, specified
from circspec.tools.circos.rules.flow import all_changes

TYPES = ("scatter", "line", "histogram", "heatmap", "tile", "text", "connector", "highlight")
_WITH_AXIS = ("scatter", "line", "area", "histogram")
# The ideogram is at 0. Circos draws highlights under it, and plots over links.
_UNDER, _JUST_OVER = -1, 0.001


def layers(context: ImportContext) -> tuple[list[Section], list[Section]]:
    """Returns the tracks and the links."""
    highlights = [
        each for settings in _blocks(context, "highlight") for each in _track(settings, "highlight.bg", context)
    ]
    plots = [each for settings in _blocks(context, "plot") for each in _track(settings, settings.text("type"), context)]
    links = [_links(settings, context) for settings in _blocks(context, "link")]
    reach = max(
        (_px(link.get(key, 0), context) for link in links for key in ("radius", "radius2", "bend_radius")), default=0
    )
    if any(_px(plot["r0"], context) < reach for plot in plots if plot):
        # Links can go under the ideogram too, unless they meet it or the grids of its ticks.
        meet = reach > context.units.radius - context.units.thickness or context.root.flag("show_grid")
        for layer in filter(None, plots if meet else links):
            layer["z"] = _JUST_OVER if meet else -_JUST_OVER
    return highlights + plots, links


def _px(radius: Any, context: ImportContext) -> float:
    fraction, px = (radius.get("share", 0), radius["px"]) if isinstance(radius, dict) else (radius, 0)
    return context.units.px(Radius(fraction, px))


def _blocks(context: ImportContext, name: str) -> list[Settings]:
    shown = (each for each in context.root.inner(f"{name}s").each(name) if each.shown)
    return sorted(shown, key=lambda each: each.number("z", 0))


def _with_defaults(settings: Settings, kind: str, context: ImportContext) -> Settings:
    return (
        Settings((*settings.blocks, context.defaults[kind]), settings.remarks) if kind in context.defaults else settings
    )


def _track(settings: Settings, kind: str | None, context: ImportContext) -> list[Section]:
    """Translates one block to a track.

    If its grid and background do not lie in the same ring as its data, they get a separate track before it.
    """
    backdrop, section = Section(settings.place()), Section(settings.place())
    with context.remarks.or_left_out(section, settings.blocks[0].name):
        if kind is not None and kind not in (*TYPES, "highlight.bg"):
            raise UntranslatableError(
                f"there is no type '{kind}'", settings.place("type"), suggest(kind, TYPES, "types")
            )
        settings = _with_defaults(settings, kind or "", context)
        r0, r1 = _edges(settings, context)
        low, high = _limits(settings)
        ring = _ring(min(r0, r1, key=context.units.px), max(r0, r1, key=context.units.px), context)
        # With r0 above r1, values still run from r0 to r1 for axes and backgrounds.
        inward = (settings.text("orientation") == "in") != (context.units.px(r0) > context.units.px(r1))
        span = (context.units.px(r0), context.units.px(r1)) if low is None or high is None else (low, high)
        if kind is None or not settings.text("file"):
            keys = grid_and_background_keys(settings, context, span, has_axis=False)
            if not keys:
                raise UntranslatableError("it has no type or no file", hint="add both 'type' and 'file'")
            section.update(_background_track(settings, ring, inward, keys))
            return [section]
        plot = _plot(settings, kind, (r0, r1), (low, high), context)
        own = PLOTS[plot.layer.kind](plot)
        if extent := plot.layer.data.extent:
            span = extent[0] if low is None else low, extent[1] if high is None else high
        placed = _ring(plot.r0, plot.r1, context)
        apart = placed != ring or (inward != plot.inward) or (plot.inward and plot.type == "highlight")
        keys = (
            grid_and_background_keys(settings, context, span, plot.type in _WITH_AXIS and not apart)
            if kind in TYPES
            else {}
        )
        if apart and keys:
            backdrop.update(_background_track(settings, ring, inward, keys))
        elif {"background", "empty_cells"} <= keys.keys() and has_backgrounds_everywhere(settings):
            # Only the axes follow the data.
            del keys["background"]
            fractions = grid_and_background_keys(settings, context, span, has_axis=False)
            backdrop.update(_background_track(settings, ring, inward, {"background": fractions["background"]}))
        swap = plot.layer.data.has_backwards_rows and kind != "connector"
        section.put(type=plot.type, data=plot.layer.data.source, **placed, backwards="swap" if swap else None)
        section.put(**plot.layer.keys(**own) | ({} if apart else keys))
        if kind == "highlight.bg" and settings.flag("ideogram"):
            _reassign_edges(section, plot.layer.data.options, {"r0": False, "r1": False})
        elif plot.type == "highlight" and context.units.px(r0) > context.units.px(r1):
            # A spec's r0 is the lower edge.
            _reassign_edges(section, plot.layer.data.options, {"r0": "r1", "r1": "r0"})
        section.put(z=_UNDER if kind == "highlight.bg" and not settings.flag("ideogram") else None)
    return [backdrop, section] if backdrop and section else [section]


def _reassign_edges(track: Section, options: list[str], other: dict[str, str | bool]) -> None:
    """Changes which property r0 and r1 set in rows and rules. False means that they set nothing."""
    for rule in (rule for rule in track.get("rules", ()) if "set" in rule):
        rule["set"] = {other.get(key, key): value for key, value in rule["set"].items() if other.get(key, key)}
    track.put(row_options=track.get("row_options", {}) | {key: other[key] for key in options if key in other})


def _background_track(settings: Settings, ring: dict[str, Any], inward: bool, keys: dict[str, Any]) -> dict[str, Any]:
    """Returns a track that has only a grid and a background."""
    if keys.pop("empty_cells", None) is not None:
        settings.remarks.warn(
            "these axes and backgrounds are drawn on every sector, also where it has no data", settings.place()
        )
    return specified(type="shapes", **ring, orientation="in" if inward else None, **keys) | {"shapes": []}


def _plot(
    settings: Settings,
    kind: str,
    edges: tuple[Radius, Radius],
    limits: tuple[float | None, float | None],
    context: ImportContext,
) -> Plot:
    data = read_data(settings, kind, context)
    filled = settings.text("fill_color") or "fill_color" in data.options
    if kind == "line" and (filled or any(entry.key == "fill_color" for entry in all_changes(settings))):
        kind = "area"
    r0, r1 = edges
    if (height := context.units.px(r0) - context.units.px(r1)) > 0:
        # Marks grow from the edge that they start at, by the ring's height, even if that takes them out of it.
        grows = kind in (*_WITH_AXIS, "connector")
        inward = settings.text("orientation") == "in"
        r0, r1 = (r1, r0) if not grows else (r1.moved(-height), r1) if inward else (r0, r0.moved(height))
    return Plot(CircosLayer(kind, settings, data, context), kind.removesuffix(".bg"), r0, r1, *limits)


def _edges(settings: Settings, context: ImportContext) -> tuple[Radius, Radius]:
    is_highlight = settings.blocks[0].name == "highlight"
    if settings.flag("ideogram" if is_highlight else "inside_ideogram"):
        return Radius(1, -context.units.thickness), Radius(1, 0)
    r0, r1 = (settings.required(key, context.units.at) for key in ("r0", "r1"))
    if r0 is None or r1 is None:
        raise UntranslatableError("it has no r0 or no r1", hint="add both 'r0' and 'r1'")
    offset = settings.number("offset", 0) if is_highlight else 0
    return r0.moved(offset), r1.moved(offset)


def _limits(settings: Settings) -> tuple[float | None, float | None]:
    low, high = (settings.required(key, leading_number) for key in ("min", "max"))
    if low is not None and high is not None and low >= high:
        if low > high:
            raise UntranslatableError("'min' is greater than 'max'", settings.place("min"), "swap them")
        low = high - max(abs(high), 1) * 1e-6  # every value is then at the top, as in Circos
    return low, high


def _ring(r0: Radius, r1: Radius, context: ImportContext) -> dict[str, Any]:
    inner, outer = context.units.written(r0), context.units.written(r1)
    return {"r0": inner, "r1": outer} if _px(inner, context) < _px(outer, context) else {"r0": inner, "height": 0}


def _links(settings: Settings, context: ImportContext) -> Section:
    with context.remarks.or_left_out(Section(settings.place()), "link") as section:
        settings = _with_defaults(settings, "link", context)
        kind = "ribbon" if settings.flag("ribbon") else "link"
        data = read_data(settings, kind, context)
        settings.warn_untranslated(["perturb", "pattern"])
        radius, radius2, bend_radius, crest, purity = (
            settings.required(PARAMETERS[kind][name], constant(name, context))
            for name in ("radius", "radius2", "bend_radius", "crest", "purity")
        )
        if bend_radius is None and kind == "link":
            crest, purity = None, 0  # straight
        twist = "never" if settings.flag("flat") else "always" if settings.flag("twist") else "literal"
        section.put(
            data=data.source,
            ribbon=kind == "ribbon" or None,
            twist=twist if kind == "ribbon" else None,
            radius=radius,
            radius2=None if radius2 == radius else radius2,
            bend_radius=bend_radius or 0,
            crest=crest,
            purity=None if purity == 1 else purity,
            opacity=1,
        )
        section.put(**CircosLayer(kind, settings, data, context).keys())
    return section
