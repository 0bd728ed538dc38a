"""The track types. A new one is a module here and a line in this union."""

from circspec.tracks.area import Area
from circspec.tracks.box import Box
from circspec.tracks.connector import Connector
from circspec.tracks.genes import Genes
from circspec.tracks.heatmap import Heatmap
from circspec.tracks.highlight import Highlight
from circspec.tracks.histogram import Histogram
from circspec.tracks.image import Image
from circspec.tracks.line import Line
from circspec.tracks.lollipop import Lollipop
from circspec.tracks.panel import Panel
from circspec.tracks.scatter import Scatter
from circspec.tracks.shapes import Shapes
from circspec.tracks.text import Text
from circspec.tracks.tile import Tile
from circspec.tracks.tree import Tree
from circspec.tracks.violin import Violin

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
