"""The resolved theme: the colours, font sizes and conventions that one circle is drawn with."""

from collections.abc import Mapping

from msgspec import Struct

from circspec.genome.selection import Selection
from circspec.spec.figure import FigureOptions
from circspec.spec.ideograms import Arrangement
from circspec.spec.nodes import Node
from circspec.spec.option_types import pixels
from circspec.style.colors import ColorNames, is_dark
from circspec.style.palettes import PALETTES, Palette
from circspec.style.sector_colors import SectorColors, color_sectors

HAIRLINE = 0.4  # px
_FIVE_POINTS = 5 * 96 / 72
_USUAL_SIZE = 720.0  # px; text grows with a page that is larger


class Conventions(Struct, frozen=True):
    """What a theme changes besides colour. Only `theme: circos` changes anything, so that imports match Circos."""

    # A track with a value axis has a background, a grid and axis labels unless the spec says otherwise.
    default_guides: bool = True
    # A ribbon between two points is stroked as a line.
    hairline_ribbons: bool = False
    # In a row's own radius, a fraction below 1 is of the ideogram's inner edge, and a bare number from 10 up is px.
    circos_radii: bool = False
    # A line or an area joins its rows across any gap, unless `max_gap` is set.
    joins_across_gaps: bool = False
    # A heat map's cell with no `stroke` is outlined in its own colour, this many px wide.
    cell_outline: float | None = None
    # A rule's `stroke_width` or `dash` gives an outline to marks that have none.
    rules_add_outlines: bool = True
    # Each layer's scales and default colours are its own, apart from a text field's, and so are each circle's sector
    # colours. A range is that of all the values, even outliers and hidden rows, and clamped values are not marked. No
    # category has a usual colour, and series take colours in the order of their rows. A scheme colours filled marks
    # by value, and a heat map repeats its colours if it has more categories.
    layers_apart: bool = False
    # Ring names are wrapped or lettered to fit, the gap makes room for many, and bins are named. The legend is placed
    # to keep the page's width, merges keys, titles them by field or by the file's column, and gives many rings one
    # line each. It shows the colours that rings and rules really have, and that of missing values.
    fitted_legend: bool = True
    # Each track's labels have a ring of their own. None is merged, stacked in a column or put on its feature, no ring
    # grows to hold them, and their leaders start at the ring's edge.
    plain_labels: bool = False
    # Short links open to loops, stray genes share a lane, and many narrow marks are widened less. Long sector names are
    # wrapped or cut, groups are named on a band, ticks that say little are left out, and a draft has a running axis
    # and short names.
    eases_crowding: bool = True


CIRCOS_CONVENTIONS = Conventions(
    default_guides=False,
    hairline_ribbons=True,
    circos_radii=True,
    joins_across_gaps=True,
    cell_outline=1.0,
    rules_add_outlines=False,
    layers_apart=True,
    fitted_legend=False,
    plain_labels=True,
    eases_crowding=False,
)


class Theme(Struct, frozen=True):
    """The spec's `theme`, resolved with the rest of `figure`, the user's own colours and one circle's sectors."""

    palette: Palette
    color_names: ColorNames
    sectors: SectorColors
    font_size: float
    conventions: Conventions

    def color(self, text: str | None, default: int) -> int:
        return default if text is None else self.color_names.parse(text)

    @property
    def small_font(self) -> float:
        """The font size for ticks and axes."""
        return max(0.7 * self.font_size, min(self.font_size, _FIVE_POINTS))

    @property
    def label_font(self) -> float:
        """The font size for labels from data, track names and the legend."""
        return max(0.85 * self.font_size, self.small_font)

    @property
    def unit(self) -> float:
        """The factor that scales default strokes and glyphs with the font size."""
        return self.font_size / 10

    def stroke_width(self, specified: float | str | None, usual: float = HAIRLINE) -> float:
        return usual * self.unit if specified is None else pixels(specified)


def usual_font(size: float) -> float:
    """Returns the font size in px for a circle of this size."""
    return round(10 * max(1, size / _USUAL_SIZE), 1)


def resolve_theme(
    figure: FigureOptions, own_colors: Mapping[str, str], selection: Selection, options: Arrangement, node: Node
) -> Theme:
    """`options` and `node` are the circle's `ideograms`."""
    palette = PALETTES[figure.theme]
    names = ColorNames(own_colors, palette.circos_colors)
    if figure.theme == "default" and figure.background and is_dark(names.parse(figure.background)):
        palette = PALETTES["dark"]
    shown = list(dict.fromkeys(selection.seq.tolist()))
    return Theme(
        palette,
        names,
        color_sectors(palette, names, selection.assembly, shown, options, node),
        usual_font(pixels(figure.size)) if figure.font_size is None else pixels(figure.font_size),
        CIRCOS_CONVENTIONS if figure.theme == "circos" else Conventions(),
    )
