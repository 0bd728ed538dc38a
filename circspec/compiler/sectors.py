"""Chooses each circle's sectors, with the theme and the bin size that suit them."""

from msgspec import Struct

from circspec.common.ranges import round_step
from circspec.common.records import replace
from circspec.compiler.page import CircleSpec, Page
from circspec.genome.assembly import Assembly
from circspec.genome.selection import select
from circspec.layout.axis import Axis, make_axis
from circspec.spec.option_types import pixels
from circspec.style.sector_colors import matched_colors
from circspec.style.sector_scale import with_table_colors
from circspec.style.theme import Theme, resolve_theme

_PX_PER_BIN = 3.0


class CircleSectors(Struct, frozen=True):
    """One circle's sectors, with its theme and a first axis. The layout may still widen the gaps."""

    axis: Axis
    theme: Theme
    size: float  # of its panel, in px
    bin_size: float  # a round size that suits the circle


def choose_sectors(circle: CircleSpec, page: Page, assembly: Assembly) -> CircleSectors:
    options, node = circle.ideograms, circle.node / "ideograms"
    whole = circle.part.whole if circle.part else select(assembly, options, node)
    selection = circle.part.selection if circle.part else whole
    theme = resolve_theme(page.figure, page.colors, whole, options, node)
    panel = page.panels[circle.panel]
    theme = with_table_colors(theme, whole, panel.ideograms, panel.node / "ideograms")
    size = pixels(page.figure_of(panel).size)
    bin_size = round_step(float((selection.end - selection.start).sum()) / (2.4 * size / _PX_PER_BIN))
    return CircleSectors(make_axis(selection, options, node), theme, size, bin_size)


def share_sector_colors(circles: list[CircleSectors]) -> list[CircleSectors]:
    """Gives each sector one colour in all the circles that show it."""
    theme = circles[0].theme
    if len(circles) == 1 or theme.conventions.layers_apart:
        return circles
    colors = matched_colors(theme.palette, [(each.axis.selection.assembly, each.theme.sectors) for each in circles])
    return [replace(each, theme=replace(each.theme, sectors=own)) for each, own in zip(circles, colors, strict=True)]
