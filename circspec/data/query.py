"""What a layer asks of the data passes. They read this, and never ask which type the layer is."""

import ast
from typing import Literal, NamedTuple

from msgspec import Struct

from circspec.data.transforms import parse_step
from circspec.data.transforms.base import Transform
from circspec.diagnostics import BadValueError
from circspec.expr import parse
from circspec.expr.compiler import Scope, columns_in
from circspec.formats.table import KnownSectors, Shape
from circspec.inputs.files import Input
from circspec.spec.layer_options import LayerOptions
from circspec.spec.nodes import Node
from circspec.spec.source import Data
from circspec.spec.style import Computed

# Functions that use a whole column when they have this number of arguments.
_OVER_THE_LAYER = {"min": 1, "max": 1, "mean": 1, "sum": 1, "median": 1, "std": 1, "rank": 1, "quantile": 2}
_BY_ROW_ORDER = {"count", "row", "previous", "next", "random"}


class RowNeeds(Struct, frozen=True):
    """What a type of layer needs of its rows."""

    draws: Literal["intervals", "links", "flows", "tree"] = "intervals"
    fourth_column: Literal["value", "name"] | None = None  # what an unnamed column after the position holds
    value_channel: Literal["radius", "color"] = "radius"  # how a value is shown
    takes_series: bool = False  # a row may have several values
    series: str | None = None  # the column or expression that names each row's series
    label: str | None = None  # the column or expression for labels, which get a text track of their own
    draws_density: bool = False  # rows with no values are counted in bins
    directed: bool = False  # a start after the end is intended
    whole_sectors: bool = False  # a row may name a sector and have no position
    spreads: bool = False  # several such rows share their sector, side by side
    all_values: bool = False  # something is computed from all the values, so summaries are not enough
    draws_points: bool = False  # a row is one point at its middle and its value, so rows on one spot may be merged
    # The specified ends of the value axis, or None unless it is one linear range for the whole track.
    value_limits: tuple[float | None, float | None] | None = (None, None)
    shares_range: bool = False  # it may have a value range in common with another layer


class Step(NamedTuple):
    """One transform, and where the spec lists it."""

    transform: Transform
    node: Node


class RowQuery(Struct, frozen=True):
    """Everything that decides a layer's rows: its keys, the needs of its type, and the steps still to run."""

    options: LayerOptions
    needs: RowNeeds
    node: Node
    steps: tuple[Step, ...]
    sectors: KnownSectors | None = None  # if the spec declares them
    has_positions: bool = True  # false where each sector is one item
    sector_table: tuple[Data, Node] | None = None  # which a layer with no `data` draws
    # What early steps have made of the files, and the title that they gave the values.
    inputs: list[Input] | None = None
    value_name: str | None = None

    @classmethod
    def of(cls, options: LayerOptions, needs: RowNeeds, node: Node) -> "RowQuery":
        listed = (Step(parse_step(step), node / "transform" / at) for at, step in enumerate(options.transform or ()))
        return cls(options, needs, node, tuple(step for step in listed if step.transform.is_on))

    @property
    def data(self) -> tuple[Data, Node] | None:
        return self.sector_table if self.options.data is None else (self.options.data, self.node / "data")

    @property
    def shape(self) -> Shape:
        """The shape that the layer's files are read as."""
        if self.needs.draws != "intervals":
            return self.needs.draws
        return next((step.reads for step, _ in self.steps if step.reads), "intervals")

    @property
    def wants_density(self) -> bool:
        """Whether the layer needs values, and can get them only from its files or by counting rows."""
        if not self.needs.draws_density or self.options.value or any(step.makes_values for step, _ in self.steps):
            return False
        return self._shows_value

    @property
    def takes_any_series(self) -> bool:
        """Whether the layer draws whatever values and series its files have, and names or makes none itself."""
        needs = self.needs
        # With no `op`, `bin` counts the rows of a table that has no single column of values.
        makes_values = any(
            step.measures or (step.makes_values and getattr(step, "op", None) is None) for step, _ in self.steps
        )
        return needs.takes_series and not (self.options.value or needs.series or makes_values) and self._shows_value

    @property
    def _shows_value(self) -> bool:
        color = self.options.color
        if self.needs.value_channel == "color" and isinstance(color, Computed) and (color.field or color.expr):
            return "value" in names_in(color.field or color.expr or "")
        return True


class LayerTables(Struct, frozen=True):
    """A layer's tables before there are sectors, and what is still to be done with them."""

    query: RowQuery
    inputs: list[Input]

    @property
    def height(self) -> int:
        return sum(each.table.rows.height for each in self.inputs)


def names_in(source: str) -> set[str]:
    """Returns the columns that an expression reads."""
    return set(columns_in(source, Scope({}, {})))


def sees_all_rows(source: str) -> bool:
    """Whether an expression's result for one row depends on the other rows."""
    try:
        calls = [each for each in ast.walk(parse(source)) if isinstance(each, ast.Call)]
    except BadValueError:  # a column's name
        return False
    named = ((ast.unparse(call.func), len(call.args)) for call in calls)
    return any(name in _BY_ROW_ORDER or _OVER_THE_LAYER.get(name) == count for name, count in named)
