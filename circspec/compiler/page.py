"""A spec as the passes see it: a page with a list of panels, a list of their circles, and a list of layers."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, TypeVar, cast

from msgspec import Struct

from circspec.common.records import replace
from circspec.compiler.language import FullSpec
from circspec.compiler.page_size import first_size
from circspec.genome.replicons import CircleShare, Replicon
from circspec.guides.ring_names import letter_for
from circspec.layout.page_limits import PageLimits
from circspec.spec.annotations import PageAnnotation
from circspec.spec.document import Nested, PanelOptions, circle_nodes, layer_ids, panel_nodes
from circspec.spec.figure import FigureOptions, LegendOptions
from circspec.spec.ideograms import Arrangement, Ideograms
from circspec.spec.nodes import Node
from circspec.spec.option_types import Options, pixels
from circspec.spec.style import FigureRule
from circspec.tracks.base.layer_type import LayerType
from circspec.tracks.base.track import Track
from circspec.tracks.links import Links

OptionsT = TypeVar("OptionsT", bound=Options)
_KEYS_THAT_NAME_LAYERS = ("overlay", "share_scale", "tracks")


class Nesting(Struct, frozen=True):
    """The options of a circle that lies inside another."""

    parent: int  # the index of the circle around it
    radius: float | str | None
    funnels: bool | str


class CircleSpec(Struct, frozen=True):
    """One circle as the spec describes it."""

    id_prefix: str  # the prefix of the ids of its groups in the SVG
    ideograms: Arrangement
    node: Node  # the mapping that holds its `ideograms`, `tracks` and `links`
    nesting: Nesting | None = None
    panel: int = 0  # its index on the page
    part: CircleShare | None = None  # with `separate`, what it shows of its `ideograms`


class PanelSpec(Struct, frozen=True):
    """One panel as the spec describes it: a circle, any circle inside it, and the text in their middle."""

    circles: range  # their indexes on the page
    center: str | None
    ideograms: Ideograms
    rules: list[FigureRule]  # the top-level rules, then its own
    node: Node  # the mapping that holds its `ideograms` and `rules`
    id: str | None = None  # None if the spec has no panels
    letter: str | None = None
    title: str | None = None
    scale: float = 1  # its size, as a fraction of the figure's `size`

    @property
    def id_prefix(self) -> str:
        """The prefix of the ids of its layers, and of its groups in the SVG."""
        return f"{self.id}-" if self.id else ""


class LayerSpec(Struct, frozen=True):
    """One layer as the spec describes it."""

    id: str
    options: LayerType
    node: Node
    circle: int  # its index on the page
    cycle_index: int = 0  # how many layers before it took a default from the same colour cycle
    host: str | None = None  # the id of the track that brings this one, and whose tables it has


class Page(Struct, frozen=True):
    """The whole figure as the spec describes it."""

    figure: FigureOptions
    legend: LegendOptions | None
    colors: Mapping[str, str]
    node: Node
    circles: list[CircleSpec]  # a nested circle comes after its parent
    layers: list[LayerSpec]
    panels: list[PanelSpec]
    annotations: list[PageAnnotation] = []
    limits: PageLimits = PageLimits()

    def holds_a_circle(self, index: int) -> bool:
        return index + 1 in self.panels[self.circles[index].panel].circles

    def panel_of(self, layer: LayerSpec) -> PanelSpec:
        return self.panels[self.circles[layer.circle].panel]

    def figure_of(self, panel: PanelSpec) -> FigureOptions:
        """Returns the figure's options, with this panel's `size` and `radius`."""
        if panel.scale == 1:
            return self.figure
        radius = self.figure.radius and pixels(self.figure.radius) * panel.scale
        return replace(self.figure, size=pixels(self.figure.size) * panel.scale, radius=radius)


def list_page(spec: FullSpec, root: Node, separated: Mapping[int, list[Replicon]] | None = None) -> Page:
    """`separated` has the circles that `separate` makes of a panel, by the panel's index in the spec."""
    legend = LegendOptions() if spec.legend is True else spec.legend or None
    page = Page(spec.figure, legend, spec.colors or {}, root, [], [], [], spec.annotations or [])
    whole = PanelOptions(
        None, None, None, spec.figure.center, spec.ideograms, spec.tracks, spec.links, spec.rules, spec.nested
    )
    for index, (options, (own_id, node)) in enumerate(zip(spec.panels or [whole], panel_nodes(root), strict=True)):
        panel = PanelSpec(range(0), options.center, options.ideograms, options.rules or [], node, own_id)
        if not separated or index not in separated:
            _add_panel(page, replace(panel, title=options.title), options, [None, None] if options.nested else [None])
            continue
        for each in separated[index]:
            own = replace(panel, id=panel.id_prefix + each.name, title=options.title, scale=each.scale)
            _add_panel(page, own if each.is_longest else replace(own, center=None), options, [*each.parts])
    figure, limits = first_size(spec.figure, root / "figure", [panel.scale for panel in page.panels])
    letters = spec.figure.letters if len(page.panels) > 1 else "none"
    panels = [replace(panel, letter=_letter(at, letters)) for at, panel in enumerate(page.panels)]
    return replace(page, panels=panels, figure=figure, limits=limits)


def _add_panel(
    page: Page, panel: PanelSpec, options: PanelOptions[Track, Links], parts: list[CircleShare | None]
) -> None:
    """Adds a panel with its circles and layers to the page's lists. `parts` has an entry for each circle."""
    holders = [options, options.nested or options]
    ids, first = layer_ids(panel.node), len(page.circles)
    full_ids = {own: panel.id_prefix + own for listed in ids.values() for own in listed}
    taken: Counter[str | None] = Counter()
    for holder, (prefix, node), part in zip(holders, circle_nodes(panel.node).items(), parts, strict=False):
        index = len(page.circles)
        nesting = Nesting(first, holder.radius, holder.funnels) if isinstance(holder, Nested) else None
        page.circles.append(
            CircleSpec(panel.id_prefix + prefix, holder.ideograms, node, nesting, len(page.panels), part)
        )
        for key, listed in (("tracks", holder.tracks), ("links", holder.links)):
            for at, written in enumerate(listed or ()):
                layer = _with_full_ids(written, full_ids) if panel.id else written
                cycle = layer.style_traits().color_cycle if layer.color is None else None
                page.layers.append(
                    LayerSpec(full_ids[ids[prefix, key][at]], layer, node / key / at, index, taken[cycle])
                )
                if cycle:
                    taken[cycle] += 1
    # Companions come after all other tracks, so that `overlay: true` still means the track before in the spec.
    for host in [layer for layer in page.layers if layer.circle >= first and isinstance(layer.options, Track)]:
        for key, own in cast(Track, host.options).companions().items():
            companion = replace(own, overlay=host.id)
            page.layers.append(LayerSpec(f"{host.id}-{key}", companion, host.node / key, host.circle, host=host.id))
    rules = [_with_full_ids(rule, full_ids) for rule in panel.rules]
    page.panels.append(replace(panel, circles=range(first, len(page.circles)), rules=rules))


def _with_full_ids(options: OptionsT, full_ids: Mapping[str, str]) -> OptionsT:
    """Makes the keys that name layers of the same panel name them by their ids on the page."""
    changes: dict[str, Any] = {}
    for key in _KEYS_THAT_NAME_LAYERS:
        named = getattr(options, key, None)
        if isinstance(named, str):
            changes[key] = full_ids.get(named, named)
        elif isinstance(named, list):
            changes[key] = [full_ids.get(each, each) for each in named]
    return replace(options, **changes)


def _letter(index: int, case: str) -> str | None:
    return {"upper": letter_for(index).upper(), "lower": letter_for(index)}.get(case)
