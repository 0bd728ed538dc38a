"""Options that every track and every layer of links has."""

from typing import Annotated, Any, Literal

from msgspec import Meta

from circspec.spec.option_types import ColumnOrExpression, Expression, Options, Text, doc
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

# Each transform declares its own options; the schema gathers them under this name.
STEP_DEFINITION = "Transform"
StepOptions = Annotated[dict[str, Any], Meta(extra_json_schema={"$ref": f"#/$defs/{STEP_DEFINITION}"})]


class LayerOptions(Options, frozen=True):
    """The keys that every layer has. A layer is one track or one set of links."""

    id: Annotated[Text | None, doc("Names it to rules, commands and the SVG. Default: its place in the list.")] = None
    name: Annotated[Text | None, doc("Shown to the reader. `*stars*` make italics.")] = None
    each: Annotated[
        str | list[Any] | dict[str, str | list[Any]] | None,
        doc("Repeats the layer for each item of a list or file of a glob, as `${item}`; `{sample: [a, b]}` names it."),
    ] = None
    data: Annotated[Data | None, doc("A file, a list of files, or inline rows.")] = None
    filter: Annotated[Expression | None, doc("Keeps the rows for which this expression is true.")] = None
    value: Annotated[
        ColumnOrExpression | Annotated[list[ColumnOrExpression], Meta(min_length=1)] | None,
        doc("A column or an expression. A list gives a series for each: stacked bars, heat map rows, lines."),
    ] = None
    transform: Annotated[list[StepOptions] | None, doc("Steps that turn the rows into other rows, in order.")] = None
    rules: Annotated[list[Rule] | None, doc("Change the rows that match a condition.")] = None
    simplify: Annotated[
        bool | Literal["auto"], doc("Merges what is finer than the figure can show; `auto` does so in large layers.")
    ] = "auto"
    legend: Annotated[bool, doc("Whether its scales and rules are in the legend.")] = True
    color: ColorProperty = None
    opacity: OpacityProperty = None
    z: ZProperty = None
    show: ShowProperty = None
    tooltip: TooltipProperty = None
    url: UrlProperty = None
    row_options: Annotated[
        dict[str, str | bool] | None,
        doc("Which property an option in the data file sets, such as `{color: stroke}`; `false` ignores the option."),
    ] = None

    @property
    def kind(self) -> str:
        """The `type` of a track, or `links`."""
        return str(self.__struct_config__.tag or "links")
