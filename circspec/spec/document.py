"""The top level of a spec."""

from typing import Annotated, Any, Generic, Literal, TypeVar

from msgspec import Meta

from circspec.spec.annotations import PageAnnotation
from circspec.spec.figure import FigureOptions, LegendOptions
from circspec.spec.ideograms import Arrangement, Ideograms
from circspec.spec.nodes import Node
from circspec.spec.option_types import Color, Options, Radial, Text, doc
from circspec.spec.style import FigureRule

MAX_PANELS = 500
SECTOR_SOURCES = ("genome", "karyotype", "sectors")  # the keys of `ideograms`, of which one may be given

# The track types are built on this package, so the compiler fills them in.
TrackT = TypeVar("TrackT")
LinksT = TypeVar("LinksT")


class Nested(Options, Generic[TrackT, LinksT], frozen=True):
    """A second circle inside the main one, for chosen regions. Its radial measures are fractions of its own radius."""

    ideograms: Annotated[
        Arrangement, doc("The sectors of the nested circle. `show` chooses regions of the main circle's sequences.")
    ]
    tracks: Annotated[list[TrackT] | None, doc("The tracks of the nested circle.")] = None
    links: Annotated[list[LinksT] | None, doc("The links of the nested circle.")] = None
    radius: Annotated[
        Radial | None,
        doc("The radius of the nested circle, as a fraction of the main radius. Default: the largest that fits."),
    ] = None
    funnels: Annotated[
        bool | Color,
        doc("The colour of the funnels that join the two circles, or `false` for none. Default: each sector's colour."),
    ] = True


class PanelOptions(Options, Generic[TrackT, LinksT], frozen=True):
    """One of several circles on a page. The top-level keys of the same names are its defaults."""

    each: Annotated[
        str | list[Any] | dict[str, str | list[Any]] | None,
        doc("Repeats the panel, as `each` repeats a layer. The top-level defaults may use its parameters too."),
    ] = None
    id: Annotated[
        Text | None, doc("The panel's name, which starts the ids of its layers. Default: `panel1`, `panel2` and so on.")
    ] = None
    title: Annotated[Text | None, doc("The title above the panel. `*stars*` make italics.")] = None
    center: Annotated[Text | None, doc("The text in the middle of the panel. Default: the figure's `center`.")] = None
    ideograms: Annotated[Ideograms, doc("The panel's sectors. It is merged with the top-level `ideograms`.")] = (
        Ideograms()
    )
    tracks: Annotated[list[TrackT] | None, doc("The panel's tracks, which replace the top-level `tracks`.")] = None
    links: Annotated[list[LinksT] | None, doc("The panel's links, which replace the top-level `links`.")] = None
    rules: Annotated[list[FigureRule] | None, doc("Rules for the panel's layers, after the top-level `rules`.")] = None
    nested: Annotated[
        Nested[TrackT, LinksT] | None,
        doc("A second circle inside the panel. It is merged with the top-level `nested`."),
    ] = None


class Spec(Options, Generic[TrackT, LinksT], frozen=True):
    """A circular figure."""

    version: Annotated[Literal[1], doc("The version of the spec language.")] = 1
    extends: Annotated[
        str | list[str] | None,
        doc(
            "Other specs to start from, such as a shared style. Mappings are merged, top-level `rules` are appended, "
            "and other values are replaced."
        ),
    ] = None
    params: Annotated[
        dict[str, Any] | None,
        doc("The values of the parameters that `${name}` refers to. `--set name=value` overrides them."),
    ] = None
    figure: Annotated[FigureOptions, doc("The titles, size, fonts and theme of the page.")] = FigureOptions()
    ideograms: Annotated[Ideograms, doc("The source, order and appearance of the sectors.")] = Ideograms()
    tracks: Annotated[
        list[TrackT] | None,
        doc("The rings of data. They are stacked inward from the ideogram, in the order of the list."),
    ] = None
    links: Annotated[
        list[LinksT] | None, doc("The layers of links. A link is a curve or a ribbon between two places.")
    ] = None
    rules: Annotated[
        list[FigureRule] | None, doc("Rules that apply to several layers, after each layer's own rules.")
    ] = None
    legend: Annotated[bool | LegendOptions, doc("The options of the legend, or `false` for no legend.")] = True
    colors: Annotated[dict[str, Color] | None, doc("Your own colour names, each with its colour.")] = None
    nested: Annotated[
        Nested[TrackT, LinksT] | None, doc("A second circle inside the main one, which shows chosen regions.")
    ] = None
    panels: Annotated[
        Annotated[list[PanelOptions[TrackT, LinksT]], Meta(min_length=1)] | None,
        doc("Several circles on one page, with shared scales and one legend."),
    ] = None
    annotations: Annotated[
        Annotated[list[PageAnnotation], Meta(max_length=1000)] | None,
        doc("Texts and arrows anywhere on the page. They can point at a position in a track."),
    ] = None


def panel_nodes(root: Node) -> list[tuple[str | None, Node]]:
    """Returns each panel's id and mapping. A spec without `panels` is itself one panel, which has no id."""
    if not root.has("panels"):
        return [(None, root)]
    panels = enumerate((root / "panels").mappings(), 1)
    return [((panel / "id").text or f"panel{at}", panel) for at, panel in panels]


def circle_nodes(panel: Node) -> dict[str, Node]:
    """Returns each mapping that holds a circle's `ideograms`, `tracks` and `links`, by the circle's id prefix."""
    return {"": panel, "nested-": panel / "nested"} if panel.has("nested") else {"": panel}


def layer_ids(panel: Node) -> dict[tuple[str, str], list[str]]:
    """Returns the ids in each of a panel's lists of layers, by the circle's prefix and the list's key.

    A layer with no `id` is named by its number in the list.
    """
    lists = {
        (prefix, key): (circle / key).mappings()
        for prefix, circle in circle_nodes(panel).items()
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
