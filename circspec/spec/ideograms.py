"""Options of the sectors: where they come from, which are shown, and how they look."""

from typing import Annotated, Literal

from msgspec import Meta

from circspec.spec.option_types import (
    Color,
    ColumnOrExpression,
    Count,
    Degrees,
    Distance,
    Facing,
    Factor,
    Fraction,
    Length,
    Options,
    Paint,
    Position,
    Radial,
    RegionText,
    Selector,
    Text,
    checked,
    doc,
    for_import,
)
from circspec.spec.source import Data, DataSource
from circspec.spec.style import ColorScale, Radius

NameList = Text | list[Text]
Genome = Annotated[
    Annotated[str, checked("genome")] | None,
    doc("The name of a built-in assembly, such as `hg38`. `circspec genomes` lists them."),
]
Karyotype = Annotated[
    Data | None,
    doc("One or more files that give the sequence lengths, such as a Circos karyotype, chrom.sizes or FASTA."),
]


class InlineSector(Options, frozen=True):
    """A sector that is specified in the spec itself."""

    name: Annotated[Text, doc("The name of the sector, as the data uses it.")]
    length: Annotated[Distance | None, doc("The length of the sector. Give either this or `end`.")] = None
    start: Annotated[Position, doc("The position where the sector starts.")] = 0
    end: Annotated[Position | None, doc("The position where the sector ends.")] = None
    label: Annotated[Text | None, doc("The text that is shown for the sector. Default: its name.")] = None
    color: Annotated[Color | None, doc("The colour of the sector.")] = None
    circular: Annotated[bool, doc("Whether the sequence is circular, so that features may cross its origin.")] = False


InlineSectors = Annotated[
    Annotated[list[InlineSector], Meta(min_length=1)] | None,
    doc("A list of sectors with their names and lengths, in drawing order."),
]


class Group(Options, frozen=True):
    """One of several genomes on a circle. It has an outer label and a wider gap. `Mouse/chr1` names a sector in it."""

    name: Annotated[Text, doc("The name and label of the group. `*stars*` make italics, and are not part of the name.")]
    genome: Genome = None
    karyotype: Karyotype = None
    sectors: InlineSectors = None
    members: Annotated[
        NameList | None,
        doc("The sectors of the group, as names or globs. They come from the source that `ideograms` specifies."),
    ] = None
    color: Annotated[Color | None, doc("The colour of the group's sectors.")] = None


class Zoom(Options, frozen=True):
    """A region that is drawn larger or smaller than the rest of its sector."""

    region: Annotated[RegionText, doc("The region to zoom, such as `chr7:140Mb-141Mb`.")]
    scale: Annotated[Factor, doc("The factor by which the region is enlarged. Below 1, it is made smaller.")]


class Bands(Options, frozen=True):
    """The appearance of the cytogenetic bands."""

    opacity: Annotated[
        Fraction | None,
        doc("The opacity of the bands. When it is set, the bands are drawn over the sector's own colour."),
    ] = None
    stroke: Annotated[Color | None, doc("The colour of each band's outline. Default: none.")] = None
    stroke_width: Annotated[Length | None, doc("The width of each band's outline. Default: a thin line.")] = None
    pinch: Annotated[
        bool,
        for_import("Whether the ideogram narrows at the centromere. With `false`, the centromere is an ordinary band."),
    ] = True


class Labels(Options, frozen=True):
    """The appearance of the sector names."""

    facing: Annotated[
        Facing | None,
        doc("The text direction of the names. Default: `tangential` if the names fit, otherwise `radial`."),
    ] = None
    font_size: Annotated[
        Length | None,
        doc("The font size of the names. Default: the figure's `font_size`, or less if there are many sectors."),
    ] = None
    color: Annotated[Color | None, doc("The colour of the names. Default: from the theme.")] = None
    bold: Annotated[bool, doc("Whether the names are bold.")] = False
    italic: Annotated[bool, doc("Whether the names are italic.")] = False
    prefix: Annotated[
        bool | None,
        doc(
            "Whether names keep the prefix `chr`, and contigs their whole names. Default: they do, except in a "
            "built-in genome, and where the long names of contigs would crowd the circle."
        ),
    ] = None
    rename: Annotated[
        dict[str, Text] | None, doc("The label to show for a sector, by sector name or glob. `*stars*` make italics.")
    ] = None
    radius: Annotated[
        Radius | None, doc("The radius where the names start. Default: outside the ticks and tracks.")
    ] = None
    centered: Annotated[
        bool, for_import("Whether the names are centred on `radius`, for example to put them on the ideogram.")
    ] = False


class BreakMarks(Options, frozen=True):
    """The marks at each end of a sector where its sequence is cut."""

    shape: Annotated[
        Literal["bar", "bridge"],
        doc(
            "The shape of a mark. `bar` is a line across the ideogram, and `bridge` is a band that extends into the "
            "gap."
        ),
    ] = "bar"
    thickness: Annotated[
        Radial | None,
        doc("The radial size of a mark. Default: the thickness of the ideogram."),
    ] = None
    color: Annotated[
        Color | None, doc("The colour of a bar, or the fill colour of a bridge. Default: from the theme.")
    ] = None
    stroke: Annotated[
        Color | None,
        doc("The colour of a bridge's outline, and of a bar that has no `color`. Default: from the theme."),
    ] = None
    stroke_width: Annotated[
        Length | None, doc("The width of a bar or of a bridge's outline. Default: a thin line.")
    ] = None


class TickGrid(Options, frozen=True):
    """Radial grid lines at the major ticks, drawn under the tracks."""

    r0: Annotated[Radius, doc("The radius of the inner end of each line.")]
    r1: Annotated[Radius, doc("The radius of the outer end of each line.")] = 1
    color: Annotated[Color | None, doc("The colour of the lines. Default: from the theme.")] = None
    stroke_width: Annotated[Length | None, doc("The width of the lines. Default: a thin line.")] = None


# At most one printf directive, with a limited width so that it cannot fill the memory.
_NUMBER_FORMAT = r"^([^%]|%%)*(%[-+ 0,]*[0-9]{0,2}(\.[0-9]{0,2})?[dfegs])?([^%]|%%)*$"


class Ticks(Options, frozen=True):
    """One set of ticks and labels on the position axis."""

    major: Annotated[
        Distance | None,
        doc("The distance between major ticks. Default: chosen to fit, separately for each zoomed region."),
    ] = None
    minor: Annotated[Distance | bool | None, doc("The distance between minor ticks, or `false` for none.")] = None
    at: Annotated[list[Position] | None, doc("The positions of the major ticks, instead of `major`.")] = None
    unit: Annotated[
        Text | None, doc("The unit of the labels: `bp`, `kb`, `Mb`, `Gb`, or any other text, such as `cM` or `''`.")
    ] = None
    unit_size: Annotated[Distance | None, doc("The number of positions in one `unit`.")] = None
    relative: Annotated[
        Literal["sequence", "sector"] | None,
        doc("Makes `major`, `minor` and `at` fractions of the whole `sequence`, or of the part that a `sector` shows."),
    ] = None
    running: Annotated[
        bool | None,
        doc(
            "Whether positions count on from one sector to the next, through each group. Default: only for the "
            "contigs of a draft assembly."
        ),
    ] = None
    labels: Annotated[
        bool | Literal["sequence", "sector"],
        doc(
            "Whether major ticks are labelled with their positions. `sequence` and `sector` label them with a "
            "percentage of that length."
        ),
    ] = True
    format: Annotated[
        Annotated[str, Meta(pattern=_NUMBER_FORMAT, max_length=200)] | None,
        doc("A printf format for the label of every major tick, such as `%.1f Mb`. `%,d` separates thousands."),
    ] = None
    skip_labels: Annotated[
        list[Literal["first", "last"]] | None, for_import("The tick labels to leave out on each sector.")
    ] = None
    facing: Annotated[Facing, doc("The text direction of the tick labels.")] = "tangential"
    size: Annotated[Length | None, doc("The length of a major tick.")] = None
    font_size: Annotated[Length | None, doc("The font size of the tick labels.")] = None
    color: Annotated[Color | None, doc("The colour of the ticks and their labels.")] = None
    bold: Annotated[bool, doc("Whether the tick labels are bold.")] = False
    label_color: Annotated[Color | None, for_import("The colour of the tick labels. Default: the same as `color`.")] = (
        None
    )
    label_offset: Annotated[Length | None, for_import("The space between a tick and its label.")] = None
    stroke_width: Annotated[Length | None, doc("The line width of the ticks.")] = None
    radius: Annotated[
        Radius | None,
        doc("The radius where the ticks start. Default: the ideogram's outer edge."),
    ] = None
    orientation: Annotated[
        Literal["out", "in"],
        doc("Whether the ticks and their labels point outward or inward."),
    ] = "out"
    sectors: Annotated[
        Selector | list[Selector] | None,
        doc("The sectors that get these ticks, as names, globs or regions. Default: all sectors."),
    ] = None
    repeat: Annotated[
        bool,
        for_import(
            "Whether this set ignores the other sets in a list, so that both may have a tick at the same position."
        ),
    ] = False
    min_spacing: Annotated[
        Length,
        for_import(
            "The smallest space between major ticks. Ticks that are closer are left out. It does not apply to `at`."
        ),
    ] = 0
    min_label_spacing: Annotated[
        Length,
        for_import(
            "The smallest space between labelled ticks. Ticks that are closer get no label. It does not apply to `at`."
        ),
    ] = 0
    grid: Annotated[TickGrid | None, doc("Radial grid lines at the major ticks.")] = None


class Arrangement(Options, frozen=True):
    """The sectors that a circle shows, with their order and appearance."""

    show: Annotated[
        Selector | Annotated[list[Selector], Meta(min_length=1)] | None,
        doc("The names, globs or regions to show, in drawing order. Two regions of one chromosome give an axis break."),
    ] = None
    hide: Annotated[Selector | list[Selector] | None, doc("The names, globs or regions to leave out.")] = None
    reverse: Annotated[
        Selector | list[Selector] | None,
        doc("The sectors that run backwards, as names, globs or regions that are shown."),
    ] = None
    min_length: Annotated[
        Distance | None, doc("The shortest sequence length to show. Shorter sequences are left out.")
    ] = None
    top: Annotated[
        Count | None,
        doc("The number of sequences to show in each group. The longest are kept, and among equals the first."),
    ] = None
    merge_rest: Annotated[
        bool | str,
        doc(
            "Whether the sequences that `min_length` and `top` leave out are drawn as one sector. Give text to set "
            "its label."
        ),
    ] = False
    start_angle: Annotated[
        Annotated[float, Meta(ge=-360, le=360)],
        doc("The angle where the first sector starts, in degrees clockwise from 12 o'clock."),
    ] = 0
    span: Annotated[
        Annotated[float, Meta(gt=0, le=360)], doc("The angle that all sectors and gaps fill, in degrees.")
    ] = 360
    direction: Annotated[
        Literal["clockwise", "counterclockwise"],
        doc("The direction in which sectors and positions run around the circle."),
    ] = "clockwise"
    gap: Annotated[
        Degrees | None, doc("The gap after every sector, including the last, in degrees. Default: chosen to fit.")
    ] = None
    gap_after: Annotated[
        dict[str, Degrees] | None, doc("The gap after a sector in degrees, by sector name or glob.")
    ] = None
    padding: Annotated[
        Degrees | Annotated[str, checked("length")],
        doc("The empty space inside each end of a sector: degrees, or a length along the ideogram, such as `2mm`."),
    ] = 0
    scale: Annotated[
        dict[str, Factor] | None, doc("The factor by which a sector is enlarged, by sector name or glob.")
    ] = None
    zoom: Annotated[
        list[Zoom] | None, doc("The regions to draw at a different scale. Where two overlap, the later one is used.")
    ] = None
    radius: Annotated[
        dict[str, Annotated[float, Meta(ge=0.01, le=10)]] | None,
        doc(
            "The radius of a sector as a fraction of the circle's radius, by sector name or glob. Its tracks and "
            "links move with it."
        ),
    ] = None
    thickness: Annotated[
        Radial | None,
        doc("The radial thickness of the ideogram. With 0, no ideogram is drawn."),
    ] = None
    stroke: Annotated[
        Color | None,
        doc("The colour of the ideogram's outline. Default: a faint outline, only on sectors that have bands."),
    ] = None
    stroke_width: Annotated[Length | None, doc("The width of the ideogram's outline. Default: a thin line.")] = None
    break_marks: Annotated[
        bool | BreakMarks,
        for_import("The marks at axis breaks. `true` draws two short lines between two parts of one sequence."),
    ] = True
    group_labels: Annotated[
        bool | Literal["band", "line"],
        doc("Whether groups are named outside the circle, on a filled `band` or over a `line`. Default: a band."),
    ] = True
    color: Annotated[
        Paint | Annotated[list[Color], Meta(min_length=1)] | dict[str, Color] | None,
        doc(
            "The colour of the sectors: one colour, a scheme, a list that repeats, or colours by name, glob or region."
        ),
    ] = None
    bands: Annotated[
        bool | Bands, doc("Whether cytogenetic bands are drawn where they are known, or their options.")
    ] = True
    labels: Annotated[bool | Labels, doc("Whether sector names are shown, or their options.")] = True
    ticks: Annotated[
        bool | Ticks | Annotated[list[Ticks], Meta(min_length=1, max_length=100)] | None,
        doc(
            "The ticks of the position axis. Default: shown, except around a tree. In a list of sets, a set has minor "
            "ticks only if it specifies `minor`. It skips the positions where an earlier set has a tick at the same "
            "radius."
        ),
    ] = None


Metric = Literal["euclidean", "manhattan", "maximum", "correlation", "spearman", "cosine", "binary"]


class Cluster(Options, frozen=True):
    """How the rows of the sector table are clustered. The defaults are those of R's `hclust` and `dist`."""

    k: Annotated[Count | None, doc("The number of clusters. Each becomes a group, with its own dendrogram.")] = None
    columns: Annotated[
        Annotated[list[ColumnOrExpression], Meta(min_length=1)] | None,
        doc("The columns to compare. Default: all columns of numbers, except those that other keys name."),
    ] = None
    method: Annotated[
        Literal["complete", "average", "single", "ward", "mcquitty"],
        doc("The distance between two clusters. `ward` is R's `ward.D2`."),
    ] = "complete"
    metric: Annotated[
        Metric, doc("The distance between two rows. `correlation` and `spearman` are 1 minus the coefficient.")
    ] = "euclidean"
    zscore: Annotated[bool, doc("Whether each row is standardised first, as the `zscore` step does.")] = False


def _by(what: str) -> Meta:
    return doc(f"The column of the sector table, or the expression, that {what}.")


class Ideograms(Arrangement, frozen=True):
    """The sectors of the circle. With no `genome`, `karyotype`, `sectors` or `groups`, they come from the data."""

    genome: Genome = None
    karyotype: Karyotype = None
    sectors: InlineSectors = None
    groups: Annotated[
        Annotated[list[Group], Meta(min_length=1)] | None,
        doc("The groups of sectors, to show several genomes on one circle."),
    ] = None
    table: Annotated[
        Text | DataSource | None,
        doc(
            "A table with a row for each sector, whose columns every layer can use. If nothing else gives the "
            "sectors, it does."
        ),
    ] = None
    order_by: Annotated[ColumnOrExpression | None, _by("orders the sectors: lowest first, and chr2 before chr10")] = (
        None
    )
    group_by: Annotated[ColumnOrExpression | None, _by("gives each sector's group")] = None
    color_by: Annotated[
        ColumnOrExpression | ColorScale | None, _by("colours the sectors. It may hold colours, or be a whole scale")
    ] = None
    label_by: Annotated[ColumnOrExpression | None, _by("gives the text that is shown for each sector")] = None
    size_by: Annotated[ColumnOrExpression | None, _by("gives each sector's share of the circle")] = None
    cluster: Annotated[
        bool | Cluster, doc("Whether the sectors are ordered by clustering their rows in the table, or how.")
    ] = False
    untangle: Annotated[
        bool, doc("Whether sectors are ordered and reversed so that links cross least. A first group stays as it is.")
    ] = False
    separate: Annotated[
        bool, doc("Whether each sequence is drawn as a circle of its own, as for a chromosome and its plasmids.")
    ] = False
    aliases: Annotated[
        dict[str, NameList] | None,
        doc("Other names for sectors, as `{name in the data: sector}` or `{sector: [names]}`."),
    ] = None
    circular: Annotated[
        bool | list[Text] | None,
        doc(
            "Whether sequences are circular, so that features may cross the origin: `true` for all, or a list of names."
        ),
    ] = None
