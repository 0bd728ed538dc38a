"""A spec as the passes see it: a page with a list of panels, a list of their circles, and a list of layers."""

from collections import Counter
from collections.abc import Mapping

from msgspec import Struct

from circspec.compiler.language import FullSpec
from circspec.spec.document import Nested, circle_nodes, layer_ids
from circspec.spec.figure import FigureOptions, LegendOptions
from circspec.spec.ideograms import Arrangement
from circspec.spec.nodes import Node
from circspec.spec.style import FigureRule
from circspec.tracks.base.layer_type import LayerType
from circspec.tracks.base.track import Track
from circspec.tracks.links import Links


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


class PanelSpec(Struct, frozen=True):
    """One panel as the spec describes it: a circle, any circle inside it, and the text in their middle."""

    circles: range  # their indexes on the page
    center: str | None
    id_prefix: str = ""  # the prefix of the ids of its groups in the SVG


class LayerSpec(Struct, frozen=True):
    """One layer as the spec describes it."""

    id: str
    options: LayerType
    node: Node
    circle: int  # its index on the page
    cycle_index: int = 0  # how many layers before it took a default from the same colour cycle


class Page(Struct, frozen=True):
    """The whole figure as the spec describes it."""

    figure: FigureOptions
    legend: LegendOptions | None
    colors: Mapping[str, str]
    rules: list[FigureRule]
    node: Node
    circles: list[CircleSpec]  # a nested circle comes after its parent
    layers: list[LayerSpec]
    panels: list[PanelSpec]

    def holds_a_circle(self, index: int) -> bool:
        return any(circle.nesting and circle.nesting.parent == index for circle in self.circles)


def list_page(spec: FullSpec, root: Node) -> Page:
    holders: list[FullSpec | Nested[Track, Links]] = [spec, spec.nested] if spec.nested else [spec]
    ids = layer_ids(root)
    circles, layers = [], []
    taken: Counter[str | None] = Counter()
    for index, (holder, (prefix, node)) in enumerate(zip(holders, circle_nodes(root).items(), strict=True)):
        nesting = Nesting(0, holder.radius, holder.funnels) if isinstance(holder, Nested) else None
        circles.append(CircleSpec(prefix, holder.ideograms, node, nesting))
        for key, listed in (("tracks", holder.tracks), ("links", holder.links)):
            for at, options in enumerate(listed or ()):
                cycle = options.style_traits().color_cycle if options.color is None else None
                layers.append(LayerSpec(ids[prefix, key][at], options, node / key / at, index, taken[cycle]))
                if cycle:
                    taken[cycle] += 1
    legend = LegendOptions() if spec.legend is True else spec.legend or None
    panels = [PanelSpec(range(len(circles)), spec.figure.center)]
    return Page(spec.figure, legend, spec.colors or {}, spec.rules or [], root, circles, layers, panels)
