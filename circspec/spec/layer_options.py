"""Options that every track and every layer of links has."""

from typing import Annotated, Any, Literal

from msgspec import Meta

from circspec.spec.option_types import ColumnOrExpression, Expression, Options, Text, doc, for_import
from circspec.spec.source import Data
from circspec.spec.style import (
    ColorProperty,
    OpacityProperty,
    Rule,
    ShowProperty,
    TooltipProperty,
    UrlProperty,
    ZProperty,
)

# Each transform declares its own options; the schema collects them under this name.
STEP_DEFINITION = "Transform"
StepOptions = Annotated[dict[str, Any], Meta(extra_json_schema={"$ref": f"#/$defs/{STEP_DEFINITION}"})]


class LayerOptions(Options, frozen=True):
    """The keys that every layer has. A layer is one track or one set of links."""

    id: Annotated[
        Text | None,
        doc(
            "The id of the layer in rules, commands and the SVG. Default: its number in the list, as in `track1` or "
            "`link1`."
        ),
    ] = None
    name: Annotated[
        Text | None,
        doc("The name of the layer that is shown in the figure. `*stars*` make italics."),
    ] = None
    each: Annotated[
        str | list[Any] | dict[str, str | list[Any]] | None,
        doc(
            "Repeats the layer for each item of a list, or each file that matches a glob. `${item}` is the item; with "
            "`{sample: [a, b]}` it is `${sample}`."
        ),
    ] = None
    data: Annotated[Data | None, doc("The data of the layer: a file, a list of files, or inline rows.")] = None
    filter: Annotated[Expression | None, doc("An expression that is true for the rows to keep.")] = None
    value: Annotated[
        ColumnOrExpression | Annotated[list[ColumnOrExpression], Meta(min_length=1)] | None,
        doc(
            "The column or expression that gives each row's value. A list gives several series, such as stacked bars, "
            "heat map rows or lines."
        ),
    ] = None
    transform: Annotated[list[StepOptions] | None, doc("The steps that transform the rows, in order.")] = None
    rules: Annotated[list[Rule] | None, doc("Rules that change the rows that match a condition.")] = None
    simplify: Annotated[
        bool | Literal["auto"],
        doc("Whether marks that are too close to tell apart are merged. `auto` merges them in large layers only."),
    ] = "auto"
    legend: Annotated[bool, doc("Whether the layer's scales and rules appear in the legend.")] = True
    color: ColorProperty = None
    opacity: OpacityProperty = None
    z: ZProperty = None
    show: ShowProperty = None
    tooltip: TooltipProperty = None
    url: UrlProperty = None
    row_options: Annotated[
        dict[str, str | bool] | None,
        for_import(
            "The style property that each option in the data file sets, such as `{color: stroke}`. `false` ignores an "
            "option."
        ),
    ] = None

    @property
    def kind(self) -> str:
        """The `type` of a track, or `links`."""
        return str(self.__struct_config__.tag or "links")
