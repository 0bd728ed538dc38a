"""The track types. A new one is a module here and a line in this union."""

from circspec.lower.tracks.area import Area
from circspec.lower.tracks.box import Box
from circspec.lower.tracks.connector import Connector
from circspec.lower.tracks.genes import Genes
from circspec.lower.tracks.heatmap import Heatmap
from circspec.lower.tracks.highlight import Highlight
from circspec.lower.tracks.histogram import Histogram
from circspec.lower.tracks.image import Image
from circspec.lower.tracks.line import Line
from circspec.lower.tracks.lollipop import Lollipop
from circspec.lower.tracks.panel import Panel
from circspec.lower.tracks.scatter import Scatter
from circspec.lower.tracks.shapes import Shapes
from circspec.lower.tracks.text import Text
from circspec.lower.tracks.tile import Tile
from circspec.lower.tracks.tree import Tree
from circspec.lower.tracks.violin import Violin

AnyTrack = (
    Scatter
    | Line
    | Area
    | Histogram
    | Heatmap
    | Tile
    | Text
    | Connector
    | Highlight
    | Genes
    | Lollipop
    | Box
    | Violin
    | Tree
    | Image
    | Shapes
    | Panel
)  # fmt: skip
