"""Pictures, embedded and placed in cells."""

from typing import Annotated, Any, Literal

import numpy as np
import polars as pl
from msgspec.structs import asdict

from circspec.common.records import replace
from circspec.data.broadcast import broadcast_to_sectors
from circspec.data.dataset import Dataset
from circspec.data.query import LayerTables, RowNeeds, RowQuery
from circspec.data.transforms import DataContext
from circspec.diagnostics import Place
from circspec.formats.table import LINE, Table
from circspec.inputs.files import Files, Input
from circspec.inputs.pictures import ENDINGS, read_picture
from circspec.ir import Batch, Images, Style, to_xy
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext, arc_px
from circspec.lower.layer import Drawing, Layer
from circspec.spec.nodes import Node
from circspec.spec.option_types import doc
from circspec.spec.source import DataSource
from circspec.spec.style import SizeProperty
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.track import Track

_PICTURE = "_picture"


class Image(Track, frozen=True, tag="image"):
    """PNG, JPEG or SVG pictures. `data` is one picture for every cell, or a table with an `image` column."""

    image: Annotated[
        str | None, doc("The picture file for rows that have no `image`. With no `data`, it is drawn in every cell.")
    ] = None
    facing: Annotated[
        Literal["horizontal", "tangential"],
        doc("Whether pictures are level with the page or rotated to follow the circle."),
    ] = "horizontal"
    size: Annotated[SizeProperty, doc("The height of a picture. Default: the largest that fits its cell.")] = None

    unused_keys = ("color", "row_options")

    def row_needs(self) -> RowNeeds:
        return RowNeeds(whole_sectors=True)

    def read(self, query: RowQuery, files: Files) -> list[Input]:
        is_picture = isinstance(self.data, str) and self.data.lower().endswith(ENDINGS)
        if not is_picture and (self.data is not None or not self.image):
            return super().read(query, files)
        own = query.node / ("data" if is_picture else "image")
        rows = pl.DataFrame({"image": [str(own.value)], LINE: [None]}, {"image": pl.String, LINE: pl.UInt32})
        return [Input(Table(rows), DataSource(), own, lambda _: own.place)]

    def before_sectors(self, tables: LayerTables, files: Files) -> LayerTables:
        return replace(tables, inputs=[self._with_pictures(each, files) for each in tables.inputs])

    def _with_pictures(self, each: Input, files: Files) -> Input:
        rows = each.table.rows
        own = pl.col("image").cast(pl.String) if "image" in rows.columns else pl.lit(None, pl.String)
        rows = rows.with_columns(image=pl.coalesce(own, pl.lit(self.image, pl.String)))
        pictures: list[dict[str, Any]] = []
        for row in rows.unique("image", keep="first", maintain_order=True).iter_rows(named=True):
            place: Place = each.place(row.get(LINE))
            at_row = replace(each.node, place=place)
            if row["image"] is None:
                raise at_row.error(
                    "missing_image", "this row names no picture", "add a column 'image', or the key 'image'"
                )
            with at_row.blamed("bad_image"):
                pictures.append(
                    {"image": row["image"], _PICTURE: asdict(read_picture(files.find(row["image"], at_row)))}
                )
        rows = rows.join(pl.DataFrame(pictures), on="image", maintain_order="left") if pictures else rows
        return replace(each, table=replace(each.table, rows=rows))

    def after_sectors(self, node: Node, context: DataContext) -> list[Input]:
        return broadcast_to_sectors(context)

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        if data.rows.height and _PICTURE not in data.rows.columns:
            hint = "use steps that do not change the rows, such as 'filter' and 'top'"
            raise (node / "transform").error("bad_value", "these steps make new rows, which have no picture", hint)
        return data

    def style_traits(self) -> StyleTraits:
        return StyleTraits(color_cycle=None)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        return super().style_defaults(data, theme, theme.palette.outline) | {"size": None}

    def ring_traits(self) -> RingTraits:
        return RingTraits(0.16)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks = layer.anchors(context.axis)
        names = marks.column("image")
        batches: list[Batch] = []
        for name in dict.fromkeys(names):
            own = marks.take(names == name)
            picture = own.rows[_PICTURE][int(own.row[0])]
            bearing = own.middle % 360
            rotation = (
                bearing - 180 * ((bearing > 90) & (bearing < 270)) if self.facing == "tangential" else 0 * bearing
            )
            sine, cosine = np.abs(to_xy(bearing - rotation, 1.0))
            aspect = picture["aspect"]
            # Horizontal pictures meet the circle at every angle. They all get one size, so that they can be compared.
            across, along = (
                (np.hypot(aspect, 1),) * 2
                if self.facing == "horizontal" and len(marks) > 1
                else (sine * aspect + cosine, cosine * aspect + sine)
            )
            cell = arc_px((context.axis.cell_end - context.axis.cell_start)[own.sector], ring.middle)
            specified = np.broadcast_to(np.array(own.style("size"), float), len(own))
            height = np.where(np.isnan(specified), np.minimum(ring.height / across, cell / along), specified)
            opacity = np.broadcast_to(own.style("opacity"), len(own))
            style = Style(tooltip=own.style("tooltip"), url=own.style("url"))
            batches.append(
                Images(
                    picture["data"],
                    picture["media_type"],
                    *to_xy(bearing, ring.middle),
                    height * aspect,
                    height,
                    rotation,
                    opacity,
                    style,
                )
            )
        return Drawing(batches)
