"""What a transform is, and what it is given.

A step with `sources` may get rows that are not bound yet. Otherwise rows arrive bound to sequences (`SEQ`, and
`SEQ2` on links), with Float64 positions inside their sequence, except that an `end` may pass the origin of a circular
one. Rows of different `SERIES` never mix. A transform conserves `WEIGHT`: each row's weight goes to exactly one new
row, or is counted through the ledger.
"""

import re
from collections.abc import Callable, Collection, Iterable
from collections.abc import Sequence as Listed
from typing import Annotated, ClassVar, Literal

import numpy as np
import polars as pl
from msgspec import Meta, Struct
from msgspec.structs import astuple

from circspec.common.arrays import Bools
from circspec.data.ledger import SEQ, Ledger
from circspec.diagnostics import BadValueError
from circspec.formats.table import Request
from circspec.genome.assembly import Assembly
from circspec.genome.replicons import CircleShare
from circspec.inputs.files import Files, Input
from circspec.spec.nodes import Node
from circspec.spec.option_types import BASES_PER_UNIT, MAX_POSITION, Options, distance, number_text
from circspec.spec.source import Data
from circspec.spec.style import Rule

RowKind = Literal["intervals", "links", "bases"]

MAX_MADE_ROWS, MAX_MADE_CELLS = 10_000_000, 100_000_000  # by a step that makes several rows of one


def check_made_rows(count: int, columns: Iterable[str], remedy: str) -> None:
    """Refuses rows that would not fit in memory, before they are made."""
    width = sum(not name.startswith("_") for name in columns)
    if count > (most := min(MAX_MADE_ROWS, MAX_MADE_CELLS // max(width, 1))):
        shape = f" with {width:,} columns" if most < MAX_MADE_ROWS else ""
        raise BadValueError(f"this step would make {count:,} rows, but the limit{shape} is {most:,}", remedy)


_DISTANCE_OR_AUTO = Meta(extra_json_schema={"if": {"const": "auto"}, "else": {"format": "distance"}})
# A distance, or `auto` or `true` for one that suits the figure.
Size = bool | Annotated[float, Meta(gt=0, le=MAX_POSITION)] | Annotated[str, _DISTANCE_OR_AUTO]


class Bins(Struct, frozen=True):
    """The bins or windows that a step has made, in words."""

    size: str  # such as `500 kb`
    form: str  # such as `per {}`

    @property
    def words(self) -> str:
        return self.form.format(self.size)

    def is_given_in(self, text: str) -> bool:
        number, _, unit = self.size.partition(" ")
        return re.search(rf"(?<![\d.,]){re.escape(number)}(?![\d.,]\d|\d)[\s-]*{unit}", text, re.IGNORECASE) is not None


class DataContext(Struct, frozen=True):
    """What the data passes know of the figure while they work on one layer's rows."""

    assembly: Assembly
    # The parts of sequences that the layer is drawn on: `SEQ`, `start`, `end`, `sector`, and `resolution`, which is
    # how many positions make half a px where the part is most enlarged.
    shown: pl.DataFrame
    # A round bin size that suits the figure.
    bin_size: float
    # The layer's files, in the order of the `FILE` column.
    inputs: Listed[Input]
    ledger: Ledger
    files: Files
    node: Node  # of the layer, or of the step that is running
    # The top-level rules that may reach the layer.
    figure_rules: Listed[Rule] = ()
    # The names of the rows' series, by `SERIES`.
    series: tuple[str, ...] = ()
    # In px.
    figure_size: float = 1
    # Says which rows have a mark on what is shown.
    visible: Callable[[pl.DataFrame], Bools] = lambda rows: np.ones(rows.height, bool)
    # The files' own name for the column that is read as `value`.
    value_name: str | None = None
    # With `separate`, this circle's share of the sectors.
    part: CircleShare | None = None
    # The rows are to be links, though they may have no ends yet.
    makes_links: bool = False

    def read(self, data: Data, key: str, request: Request) -> list[Input]:
        """Reads the files that the step names under this key."""
        inputs = self.files.read(data, self.node / key, request)
        self.ledger.joined += inputs
        return inputs

    @property
    def counts_bases(self) -> bool:
        return self.assembly.origin.counts_bases

    def ranks(self, names: Iterable[str], group: str | None = None) -> dict[str, int]:
        """Returns the order around the circle of those named sequences that are shown."""
        order = {seq: rank for rank, seq in enumerate(self.shown[SEQ].to_list())}
        return {name: order[seq] for name in names for seq in self.assembly.names.find(name, group)[:1] if seq in order}

    def size(self, specified: Size) -> float:
        if not is_automatic(specified):
            return float(distance(specified))
        return max(self.bin_size, 1.0) if self.counts_bases else self.bin_size

    def size_text(self, specified: Size) -> str:
        size = self.size(specified)
        if not self.assembly.origin.reads_as_bases(max(self.shown["end"], default=0)):
            return number_text(size)
        unit = next((unit for unit, bases in reversed(BASES_PER_UNIT.items()) if size >= bases), "bp")
        return f"{number_text(size / BASES_PER_UNIT[unit])} {unit}"


def is_automatic(size: Size) -> bool:
    return size is True or size == "auto"


class Transform(Options, frozen=True):
    """A step from rows to rows. Its first field is required, and names the step in a spec."""

    # The kind of row that it takes (None for any), and the kind that it gives if that is different.
    reads: ClassVar[RowKind | None] = None
    gives: ClassVar[RowKind | None] = None
    # A step that reshapes a table may run before its columns have roles, and one that places rows must.
    reshapes: ClassVar[bool] = False
    places_rows: ClassVar[bool] = False
    # Each row that it gives comes from one row, and not from several.
    is_rowwise: ClassVar[bool] = False

    @property
    def sources(self) -> list[str] | None:
        """The columns and expressions that it reads, or None if it needs the rows' places on their sectors."""
        return None

    @property
    def writes(self) -> Collection[str]:
        """The columns that the spec tells it to add or replace."""
        return ()

    @property
    def needs_sectors(self) -> bool:
        return self.sources is None

    @property
    def key(self) -> str:
        return self.__struct_fields__[0]

    @property
    def is_on(self) -> bool:
        return astuple(self)[0] is not False

    @property
    def measures(self) -> bool:
        """Whether it replaces `value`, whatever values the rows had."""
        return False

    @property
    def makes_values(self) -> bool:
        """Whether rows that had no values have them afterwards."""
        return self.measures

    @property
    def needs_values(self) -> bool:
        return False

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        """A `BadValueError` is reported at the step's place in the spec."""
        raise NotImplementedError

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str | None:
        """Returns a legend title for the values that it makes. `name` is the title of the rows' current values."""
        return name

    def bins(self, rows: pl.DataFrame, context: DataContext) -> Bins | None:
        """Returns the bins, if it makes a row for each."""
        return None
