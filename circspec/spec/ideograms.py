"""Options of the sectors: where they come from, which are shown, and how they look."""

from typing import Annotated, Literal

from msgspec import Meta

from circspec.spec.option_types import (
    Color,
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
)
from circspec.spec.source import Data
from circspec.spec.style import Radius

NameList = Text | list[Text]
Genome = Annotated[
    Annotated[str, checked("genome")] | None, doc("A built-in assembly, such as `hg38`; see `circspec genomes`.")
]
Karyotype = Annotated[Data | None, doc("A file, or files, that state lengths: a karyotype, chrom.sizes, FASTA, ...")]


class InlineSector(Options, frozen=True):
    """A sector stated in the spec."""

    name: Annotated[Text, doc("What rows call it.")]
    length: Annotated[Distance | None, doc("Its length; or give `end`.")] = None
    start: Annotated[Position, doc("Its first position.")] = 0
    end: Annotated[Position | None, doc("Its last position.")] = None
    label: Annotated[Text | None, doc("What the reader sees. Default: its name.")] = None
    color: Annotated[Color | None, doc("Its colour.")] = None
    circular: Annotated[bool, doc("Whether features may cross its origin.")] = False


InlineSectors = Annotated[
    Annotated[list[InlineSector], Meta(min_length=1)] | None, doc("Sectors stated one by one, in drawing order.")
]


class Group(Options, frozen=True):
    """One of several genomes, with an outer label and a wider gap. `Mouse/chr1` names a sector of a group."""

    name: Annotated[Text, doc("Its label. `*stars*` make italics, and are not part of the name.")]
    genome: Genome = None
    karyotype: Karyotype = None
    sectors: InlineSectors = None
    members: Annotated[NameList | None, doc("Names or globs of sectors from the source that `ideograms` gives.")] = None
    color: Annotated[Color | None, doc("The colour of its sectors.")] = None


class Zoom(Options, frozen=True):
    """A region drawn larger or smaller than the rest of its sector."""

    region: Annotated[RegionText, doc("Such as `chr7:140Mb-141Mb`.")]
    scale: Annotated[Factor, doc("How many times larger.")]


class Bands(Options, frozen=True):
    """Cytogenetic bands."""

    opacity: Annotated[Fraction | None, doc("Below 1, the stains lie over the sector's own colour.")] = None
    stroke: Annotated[Color | None, doc("The colour of each band's outline. Default: none.")] = None
    stroke_width: Annotated[Length | None, doc("Of that outline. Default: a hairline.")] = None
    pinch: Annotated[bool, doc("Whether the centromere narrows to a waist, or is a band like the others.")] = True


class Labels(Options, frozen=True):
    """Sector names."""

    facing: Annotated[Facing | None, doc("Default: tangential where the names fit, else radial.")] = None
    font_size: Annotated[Length | None, doc("Default: the figure's.")] = None
    color: Annotated[Color | None, doc("Default: the theme's.")] = None
    bold: Annotated[bool, doc("Bold type.")] = False
    italic: Annotated[bool, doc("Italic type.")] = False
    prefix: Annotated[bool | None, doc("Whether to show `chr`. Default: not for a built-in genome.")] = None
    rename: Annotated[dict[str, Text] | None, doc("Labels by sector name. `*stars*` make italics.")] = None
    radius: Annotated[Radius | None, doc("Where the names start. Default: outside the ticks and tracks.")] = None
    centered: Annotated[bool, doc("Sets the names' middles at that radius, as on the ideogram itself.")] = False


class BreakMarks(Options, frozen=True):
    """Marks at each end of a sector that is not the end of its sequence."""

    shape: Annotated[
        Literal["bar", "bridge"], doc("A stroke across the ideogram, or a band that runs on into the gap.")
    ] = "bar"
    thickness: Annotated[Radial | None, doc("Across the ideogram. Default: the ideogram's own.")] = None
    color: Annotated[Color | None, doc("Of a bar, or a bridge's fill. Default: the theme's.")] = None
    stroke: Annotated[Color | None, doc("A bridge's outline, and a bar with no `color`. Default: the theme's.")] = None
    stroke_width: Annotated[Length | None, doc("Default: a hairline.")] = None


class TickGrid(Options, frozen=True):
    """A radial line at each major tick, under the tracks."""

    r0: Annotated[Radius, doc("Its inner end.")]
    r1: Annotated[Radius, doc("Its outer end.")] = 1
    color: Annotated[Color | None, doc("Default: the theme's.")] = None
    stroke_width: Annotated[Length | None, doc("Default: a hairline.")] = None


# One printf directive at most, and none so wide that it could fill the memory.
_NUMBER_FORMAT = r"^([^%]|%%)*(%[-+ 0,]*[0-9]{0,2}(\.[0-9]{0,2})?[dfegs])?([^%]|%%)*$"


class Ticks(Options, frozen=True):
    """The position axis, or one of several sets of ticks on it."""

    major: Annotated[Distance | None, doc("Between labelled ticks. Default: chosen to fit, zoom by zoom.")] = None
    minor: Annotated[Distance | bool | None, doc("Between small ticks; `false` for none.")] = None
    at: Annotated[list[Position] | None, doc("The positions of the labelled ticks, in place of `major`.")] = None
    unit: Annotated[Text | None, doc("`bp`, `kb`, `Mb`, `Gb`, or any other text, such as `cM` or `''`.")] = None
    unit_size: Annotated[Distance | None, doc("How many positions make one `unit`.")] = None
    relative: Annotated[
        Literal["sequence", "sector"] | None,
        doc("Makes `major`, `minor` and `at` shares of each whole sequence, or of the part that a sector shows."),
    ] = None
    labels: Annotated[
        bool | Literal["sequence", "sector"],
        doc("Whether major ticks are labelled with their positions; or with how far along a sequence or sector, in %."),
    ] = True
    format: Annotated[
        Annotated[str, Meta(pattern=_NUMBER_FORMAT, max_length=200)] | None,
        doc("Labels every major tick as printf would, such as `%.1f Mb`. `%,d` separates thousands."),
    ] = None
    skip_labels: Annotated[list[Literal["first", "last"]] | None, doc("Labels to leave out on each sector.")] = None
    facing: Annotated[Facing, doc("Of the labels.")] = "tangential"
    size: Annotated[Length | None, doc("The length of a major tick.")] = None
    font_size: Annotated[Length | None, doc("Of the labels.")] = None
    color: Annotated[Color | None, doc("Of ticks and labels.")] = None
    bold: Annotated[bool, doc("Sets the labels in bold.")] = False
    label_color: Annotated[Color | None, doc("Default: `color`.")] = None
    label_offset: Annotated[Length | None, doc("Between a tick and its label.")] = None
    stroke_width: Annotated[Length | None, doc("Of the ticks.")] = None
    radius: Annotated[Radius | None, doc("Where the ticks stand. Default: on the ideogram's outer edge.")] = None
    orientation: Annotated[Literal["out", "in"], doc("Which way ticks and labels point.")] = "out"
    sectors: Annotated[Selector | list[Selector] | None, doc("Only on these: names, globs or regions.")] = None
    repeat: Annotated[bool, doc("In a list: also ticks the places that other sets tick, and takes none from them.")] = (
        False
    )
    min_spacing: Annotated[Length, doc("Leaves the ticks out where the axis is so tight that they are closer.")] = 0
    min_label_spacing: Annotated[Length, doc("Leaves the labels out where their ticks are closer than this.")] = 0
    grid: Annotated[TickGrid | None, doc("A radial line at each major tick.")] = None


class Arrangement(Options, frozen=True):
    """Which sectors a circle shows, where, and how they look."""

    show: Annotated[
        Selector | Annotated[list[Selector], Meta(min_length=1)] | None,
        doc("Names, globs or regions, in drawing order. Two regions of one chromosome give an axis break."),
    ] = None
    hide: Annotated[Selector | list[Selector] | None, doc("Names, globs or regions to leave out.")] = None
    reverse: Annotated[Selector | list[Selector] | None, doc("Names, globs or shown regions that run backwards.")] = (
        None
    )
    min_length: Annotated[Distance | None, doc("Leaves out shorter sequences.")] = None
    top: Annotated[Count | None, doc("Keeps this many of the longest sequences, in each group.")] = None
    merge_rest: Annotated[
        bool | str, doc("Draws what `min_length` and `top` leave out as one sector; text is its label.")
    ] = False
    start_angle: Annotated[
        Annotated[float, Meta(ge=-360, le=360)], doc("Where the first sector starts: degrees from 12 o'clock.")
    ] = 0
    span: Annotated[Annotated[float, Meta(gt=0, le=360)], doc("The degrees that sectors and gaps fill.")] = 360
    direction: Annotated[Literal["clockwise", "counterclockwise"], doc("Of sectors and positions.")] = "clockwise"
    gap: Annotated[Degrees | None, doc("Degrees after every sector, the last too. Default: chosen to fit.")] = None
    gap_after: Annotated[dict[str, Degrees] | None, doc("Degrees after a sector, by name or glob.")] = None
    padding: Annotated[Degrees, doc("Degrees left empty inside each end of a sector's share.")] = 0
    scale: Annotated[dict[str, Factor] | None, doc("How many times larger to draw a sector, by name or glob.")] = None
    zoom: Annotated[list[Zoom] | None, doc("Regions to draw at another scale.")] = None
    radius: Annotated[
        dict[str, Annotated[float, Meta(ge=0.01, le=10)]] | None,
        doc("A sector's own radius, as a share of the circle's, by name or glob. Its tracks and links follow it."),
    ] = None
    thickness: Annotated[Radial | None, doc("Of the ideogram; 0 draws none.")] = None
    stroke: Annotated[Color | None, doc("The ideogram's outline. Default: a faint one, round bands only.")] = None
    stroke_width: Annotated[Length | None, doc("Of that outline. Default: a hairline.")] = None
    break_marks: Annotated[bool | BreakMarks, doc("`true` puts two strokes between two parts of one sequence.")] = True
    group_labels: Annotated[bool, doc("Whether groups are named, outside the circle.")] = True
    color: Annotated[
        Paint | Annotated[list[Color], Meta(min_length=1)] | dict[str, Color] | None,
        doc("One colour, a scheme, colours in turn, or colours by name, glob or region."),
    ] = None
    bands: Annotated[bool | Bands, doc("Cytogenetic bands, where they are known.")] = True
    labels: Annotated[bool | Labels, doc("Sector names.")] = True
    ticks: Annotated[
        bool | Ticks | Annotated[list[Ticks], Meta(min_length=1, max_length=100)] | None,
        doc(
            "The position axis. Default: shown, except round a tree. In a list of sets, none has minor ticks unless "
            "it says so, and a place that an earlier set has ticked at the same radius is left to that set."
        ),
    ] = None


class Ideograms(Arrangement, frozen=True):
    """The sectors. With no `genome`, `karyotype`, `sectors` or `groups`, they come from the data."""

    genome: Genome = None
    karyotype: Karyotype = None
    sectors: InlineSectors = None
    groups: Annotated[Annotated[list[Group], Meta(min_length=1)] | None, doc("Several genomes on one circle.")] = None
    aliases: Annotated[
        dict[str, NameList] | None, doc("More names for sectors: `{name in the data: sector}`, or `{sector: [names]}`.")
    ] = None
    circular: Annotated[
        bool | list[Text] | None, doc("Whether features may cross the origin: for all sectors, or for those listed.")
    ] = None
