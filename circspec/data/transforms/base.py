"""What a transform is, and what it is given.

Rows arrive tied to sequences (`SEQ`, and `SEQ2` on links), with Float64 positions inside their sequence, except that
an `end` may pass the origin of a circular one. Rows of different `SERIES` never mix. A transform conserves `WEIGHT`:
each row's weight goes to exactly one new row, or is counted through the ledger.
"""

from collections.abc import Sequence as Listed
from dataclasses import dataclass
from typing import ClassVar, Literal

import polars as pl

from circspec.data.assembly import Assembly
from circspec.data.files import Input
from circspec.data.ledger import Ledger
from circspec.spec.values import Options


@dataclass(frozen=True)
class Context:
    assembly: Assembly
    # The parts of sequences that the layer is drawn on: `SEQ`, `start`, `end`, and `resolution`, which is how
    # many positions make half a px where the part is most enlarged.
    shown: pl.DataFrame
    # A round bin size that suits the figure.
    bin_size: float
    # The layer's files, in the order of the `FILE` column.
    inputs: Listed[Input]
    ledger: Ledger


class Transform(Options, frozen=True):
    """A step from rows to rows. Its first field is required, and names the step in a spec."""

    # What the layer's files must be read as when this step comes first.
    reads: ClassVar[Literal["bases", "links"] | None] = None

    def apply(self, rows: pl.DataFrame, context: Context) -> pl.DataFrame:
        """A `BadValueError` is reported at the step's place in the spec."""
        raise NotImplementedError
