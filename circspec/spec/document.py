"""The top level of a spec."""

from typing import Annotated, Any, Generic, Literal, TypeVar

from circspec.spec.figure import FigureOptions, LegendOptions
from circspec.spec.ideograms import Arrangement, Ideograms
from circspec.spec.nodes import Node
from circspec.spec.option_types import Color, Options, Radial, doc
from circspec.spec.style import FigureRule

# The track types are built on this package, so the compiler fills them in.
TrackT = TypeVar("TrackT")
LinksT = TypeVar("LinksT")


class Nested(Options, Generic[TrackT, LinksT], frozen=True):
    """A figure of chosen regions inside the main one. Its radial measures are shares of its own radius."""

    ideograms: Annotated[Arrangement, doc("`show` picks the regions, from the main figure's sequences.")]
    tracks: Annotated[list[TrackT] | None, doc("Its tracks.")] = None
    links: Annotated[list[LinksT] | None, doc("Its links.")] = None
    radius: Annotated[Radial | None, doc("Of its ideogram, as a share of the main one's. Default: what fits.")] = None
    funnels: Annotated[bool | Color, doc("Their colour, or `false` for none. Default: each sector's.")] = True


class Spec(Options, Generic[TrackT, LinksT], frozen=True):
    """A circular figure."""

    version: Annotated[Literal[1], doc("Of the spec language.")] = 1
    extends: Annotated[
        str | list[str] | None, doc("Specs to start from, such as a house style. Mappings merge, and rules add up.")
    ] = None
    params: Annotated[dict[str, Any] | None, doc("Values for `${name}`, which `--set name=value` overrides.")] = None
    figure: Annotated[FigureOptions, doc("The page: titles, size, fonts and theme.")] = FigureOptions()
    ideograms: Annotated[Ideograms, doc("The sectors: their source, order and looks.")] = Ideograms()
    tracks: Annotated[list[TrackT] | None, doc("Rings of data, stacked inward from the ideogram in order.")] = None
    links: Annotated[list[LinksT] | None, doc("Layers of curves or ribbons between two places.")] = None
    rules: Annotated[list[FigureRule] | None, doc("Rules for many layers, applied after each layer's own.")] = None
    legend: Annotated[bool | LegendOptions, doc("The legend; `false` for none.")] = True
    colors: Annotated[dict[str, Color] | None, doc("Your own colour names.")] = None
    nested: Annotated[Nested[TrackT, LinksT] | None, doc("A second figure of chosen regions, inside the first.")] = None


def circle_nodes(root: Node) -> dict[str, Node]:
    """Each mapping that holds a circle's `ideograms`, `tracks` and `links`, by the prefix of that circle's ids."""
    return {"": root, "nested-": root / "nested"} if root.has("nested") else {"": root}


def layer_ids(root: Node) -> dict[tuple[str, str], list[str]]:
    """The ids in each list of layers, by the circle's prefix and the list's key.

    A layer with no `id` is named by its place in the list.
    """
    lists = {
        (prefix, key): (circle / key).mappings()
        for prefix, circle in circle_nodes(root).items()
        for key in ("tracks", "links")
    }
    specified = {(layer / "id").text for layers in lists.values() for layer in layers}

    def automatic_id(prefix: str, key: str, number: int) -> str:
        name = f"{prefix}{key.removesuffix('s')}{number}"
        return f"{name}_" if name in specified else name

    return {
        (prefix, key): [(layer / "id").text or automatic_id(prefix, key, at) for at, layer in enumerate(layers, 1)]
        for (prefix, key), layers in lists.items()
    }
