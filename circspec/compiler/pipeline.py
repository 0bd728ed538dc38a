"""The pipeline, from a spec's tree to a scene."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import TypeVar

from msgspec import Struct

from circspec.compiler.checks import layer_ids
from circspec.compiler.circle_layout import Circle, Plan
from circspec.compiler.language import Spec
from circspec.compiler.layers import Entry, FigureRules, label_layer, make_layer
from circspec.compiler.page_drawing import Page, draw_figure, plan_figure
from circspec.data.dataset import shape_of
from circspec.diagnostics import CircspecError, Diagnostic, Log
from circspec.genome.assembly import Assembly, assemble
from circspec.genome.selection import Selection, select
from circspec.inputs.files import Files
from circspec.ir import Scene
from circspec.layout.axis import make_axis
from circspec.layout.value_ranges import value_ranges
from circspec.lower.context import Look
from circspec.lower.layer import Layer
from circspec.spec.figure import LegendOptions
from circspec.spec.ideograms import Arrangement
from circspec.spec.nodes import Node
from circspec.spec.option_types import pixels
from circspec.style.colors import ColorNames, is_dark
from circspec.style.palettes import THEMES
from circspec.style.sector_colors import make_palette
from circspec.tracks.links import Links

T = TypeVar("T")
U = TypeVar("U")

# The share of the radius that automatic tracks leave free, by what is in the middle.
_HOLES = {"nested": 0.62, "links": 0.45, "text": 0.36, "nothing": 0.3}
_USUAL_SIZE = 720.0  # px; type grows with a page that is larger


class Compiled(Struct, frozen=True):
    scene: Scene
    plans: list[Plan]  # the main circle's, then the nested one's


def compile_spec(spec: Spec, root: Node, files: Files, log: Log, guides: bool = False) -> Compiled:
    entries = _read(spec, root, files)
    tables = [(shape_of(entry.options), each) for entry in entries[False] for each in entry.inputs]
    assembly = assemble(spec.ideograms, root / "ideograms", files, tables)
    rules = FigureRules(spec.rules or [], root / "rules", set())
    circles = [_circle(spec, root, nested, assembly, own, rules, log) for nested, own in entries.items()]
    rules.warn_of_unused(log)
    log.activity = "drawing"
    page = Page(spec.figure, _legend(spec), spec.nested, root)
    plans = plan_figure(page, circles)
    return Compiled(draw_figure(page, plans, log, guides), plans)


def _read(spec: Spec, root: Node, files: Files) -> dict[bool, list[Entry]]:
    """Each circle's layers with their tables, by whether the circle is the nested one."""
    listed = []
    for (nested, key), ids in layer_ids(root).items():
        holder, node = (spec.nested, root / "nested") if nested else (spec, root)
        listed += [(nested, own, getattr(holder, key)[at], node / key / at) for at, own in enumerate(ids)]
    leaves = any(options.reads == "tree" for _, _, options, _ in listed)
    inputs = _all_of(lambda layer: layer[2].read(layer[3], files, leaves), listed)
    entries: dict[bool, list[Entry]] = {False: [], True: []} if spec.nested else {False: []}
    turns: Counter[str | None] = Counter()
    for (nested, own, options, node), tables in zip(listed, inputs, strict=True):
        kind = options.takes_turn if options.color is None else None
        entries[nested].append(Entry(own, options, node, tables, turns[kind] if kind else 0))
        turns[kind] += 1
    return entries


def _circle(
    spec: Spec, root: Node, nested: bool, assembly: Assembly, entries: list[Entry], rules: FigureRules, log: Log
) -> Circle:
    options, node = (spec.nested.ideograms, root / "nested") if spec.nested and nested else (spec.ideograms, root)
    selection = select(assembly, options, node / "ideograms")
    look = _look(spec, selection, options, node)
    size = pixels(spec.figure.size)
    axis = make_axis(selection, options, node / "ideograms")

    def layer_of(entry: Entry) -> Layer:
        log.activity = f"working through the rows of {entry.id}"
        with entry.node.blamed():
            return make_layer(entry, axis, look, size, rules, log)

    layers = _all_of(layer_of, entries)
    tracks = [layer for layer in layers if not isinstance(layer.options, Links)]
    tracks += [labels for layer in tracks if (labels := label_layer(layer, look, log))]
    links = [layer for layer in layers if isinstance(layer.options, Links)]
    is_full = bool(links) or (spec.nested is not None and not nested)
    name_in_center = axis.closed and options.labels is True and not is_full
    middle = (
        "nested"
        if spec.nested and not nested
        else "links"
        if links
        else "text"
        if spec.figure.center or name_in_center
        else "nothing"
    )
    legend = _legend(spec)
    names_in_gap = legend is None or legend.rings == "auto"
    return Circle(
        options,
        node,
        selection,
        look,
        tracks,
        links,
        value_ranges(tracks, axis),
        _HOLES[middle],
        names_in_gap,
        name_in_center,
    )


def _look(spec: Spec, selection: Selection, options: Arrangement, node: Node) -> Look:
    figure = spec.figure
    theme = THEMES[figure.theme]
    colors = ColorNames(spec.colors or {}, theme.circos_names)
    if figure.theme == "default" and figure.background and is_dark(colors.parse(figure.background)):
        theme = THEMES["dark"]
    palette = make_palette(
        theme, colors, selection.assembly, list(dict.fromkeys(selection.seq.tolist())), options, node / "ideograms"
    )
    usual_font = round(10 * max(1, pixels(figure.size) / _USUAL_SIZE), 1)
    return Look(palette, usual_font if figure.font_size is None else pixels(figure.font_size))


def _legend(spec: Spec) -> LegendOptions | None:
    return LegendOptions() if spec.legend is True else spec.legend or None


def _all_of(step: Callable[[T], U], items: Iterable[T]) -> list[U]:
    """The step for every item, so that one layer's error does not hide the next one's."""
    results: list[U] = []
    faults: list[Diagnostic] = []
    for item in items:
        try:
            results.append(step(item))
        except CircspecError as fault:
            faults += fault.diagnostics
    if faults:
        raise CircspecError(*dict.fromkeys(faults))
    return results
