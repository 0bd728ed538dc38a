"""The top level of a spec."""

from typing import Annotated, Any, Literal

from circspec.guides.funnels import Nested
from circspec.spec.figure import FigureOptions, LegendOptions
from circspec.spec.ideograms import Ideograms
from circspec.spec.option_types import Color, Options, doc
from circspec.spec.style import FigureRule
from circspec.tracks import AnyTrack
from circspec.tracks.links import Links


class Spec(Options, frozen=True):
    """A circular figure."""

    version: Annotated[Literal[1], doc("Of the spec language.")] = 1
    extends: Annotated[
        str | list[str] | None, doc("Specs to start from, such as a house style. Mappings merge, and rules add up.")
    ] = None
    params: Annotated[dict[str, Any] | None, doc("Values for `${name}`, which `--set name=value` overrides.")] = None
    figure: Annotated[FigureOptions, doc("The page: titles, size, fonts and theme.")] = FigureOptions()
    ideograms: Annotated[Ideograms, doc("The sectors: their source, order and looks.")] = Ideograms()
    tracks: Annotated[list[AnyTrack] | None, doc("Rings of data, stacked inward from the ideogram in order.")] = None
    links: Annotated[list[Links] | None, doc("Layers of curves or ribbons between two places.")] = None
    rules: Annotated[list[FigureRule] | None, doc("Rules for many layers, applied after each layer's own.")] = None
    legend: Annotated[bool | LegendOptions, doc("The legend; `false` for none.")] = True
    colors: Annotated[dict[str, Color] | None, doc("Your own colour names.")] = None
    nested: Annotated[Nested | None, doc("A second figure of chosen regions, inside the first.")] = None
