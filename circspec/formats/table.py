"""Defines `Request`, which says how to read a file, and `Table`, which a reader returns.

Positions are 0-based and half-open, as Int64, or Float64 where a file has fractions. A feature that crosses the
origin of a circular sequence has an `end` past the sequence's length.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple

import polars as pl
from msgspec import Struct, field

from circspec.diagnostics import Diagnostic, Log

# Columns whose names start with an underscore are internal: `read` does not print them and expressions cannot see them.
LINE = "_line"  # UInt32: the row's line in its file, null in a binary file
WEIGHT = "_weight"  # Int64, 1 when absent: how many of the file's records the row stands for
RECORD = "_record"  # shared by the adjacent rows that were made from one record; one of them has its weight
OPTION = "_option_"  # String, one column per key: the row's style as written in the file, such as `_option_fill_color`
VALUES = "_values"  # List(Float64): several values in one row, as in Circos's `1,2,3`; `value` is then their sum
BLOCK_STARTS, BLOCK_ENDS = "_block_starts", "_block_ends"  # List(Int64): exons, in positions on the sequence
TRANS_SPLICED = (
    "_trans_spliced"  # Boolean, in GFF: the row belongs to a transcript whose exons are not joined by introns
)
FLIPPED = "_flipped"  # Boolean, false when absent: the link is inverted if its strands are equal, as a read pair is
FILLED = "_filled"  # Float64, 1 when absent: the fraction of a summary's interval that has data
LOG10 = "_log10_"  # Float64, before a column's name: its logarithm where it is at most `TINY`, as 1e-400 is
CARRIED = "_carried"  # before the name of an internal column of rows in memory, which a reader passes on unread
REFERENCE = "_reference"  # Int64, in `Batches`: the index of the row's sequence in `Table.sequences`

FEATURE_COLOR = "feature_color"  # String: the colour of a feature's box on the map that the file was saved from

# Near and below this, a float loses the digits of a number.
TINY = 1e-300

# A smaller file is always read whole.
LARGE_FILE_BYTES = 2_000_000

INTERVAL_COLUMNS = ("chrom", "start", "end")
LINK_COLUMNS = (*INTERVAL_COLUMNS, "chrom2", "start2", "end2")
STANDARD_COLUMNS = (*LINK_COLUMNS, "value", "name", "score", "strand", "strand2", "type")
# Columns that a reader or a pass looks for by itself. A large file keeps these, though the spec does not name them.
IMPLIED_COLUMNS = frozenset(
    (
        *STANDARD_COLUMNS,
        *("color", "label", "sample", "value2", "image", "itemRgb", "thickStart", "thickEnd", "phase", FEATURE_COLOR),
        *("ID", "Name", "Parent", "gene", "gene_id", "transcript_id", "locus_tag", "group"),
        *("gbkey", "Is_circular", "exception", "trans_splicing"),
    )
)

Strands = Literal["reads", "alignments"]  # what the two strands of a link are those of

Shape = Literal["records", "columns", "intervals", "links", "sectors", "flows", "bases", "tree"]
"""The form in which the rows are requested.

records    one row per record, in the format's own shape
columns    as records, but a plain table has its columns under their headers, and none has a role
intervals  `chrom`, `start`, `end`
links      those and `chrom2`, `start2`, `end2`; an end that the file writes backwards stays backwards, unless the
           format means a strand by that. Links between whole sectors have no positions
sectors    one row per sequence, and `Table.sequences`
flows      `chrom` (from), `chrom2` (to) and `value`, from a matrix or a table; `Table.sequences` gives the order
bases      as sectors, and `Table.bases`
tree       one row per node, parents first: `name`, `parent` (a row number), `length`, `support`, `leaf`
"""


class KnownSectors(Struct, frozen=True):
    """The sectors that a spec declares. They are evidence of which column of a file is which."""

    length_of: Callable[[str], float | None]  # where a sector ends, or None if no sector has this name
    fingerprint: int  # equal for equal sectors
    has_groups: bool = False  # then several sectors may have one name
    only: str | None = None  # the name of the sequence, if there is just one

    def __repr__(self) -> str:
        """A request's `repr` is its key in the cache of tables."""
        return f"KnownSectors({self.fingerprint}, {self.has_groups})"


class Request(Struct, frozen=True):
    """Says how to read one file. The fields from `format` on are the keys of a spec's `data` mapping."""

    shape: Shape = "records"
    # What the layer takes from a fourth column that has no header: a number, a label, or neither.
    fourth: Literal["value", "name"] | None = None
    # The layer draws `value` and does not say where it is from, so the reader's choice needs a note.
    uses_value: bool = False
    # A table may name sectors and give no positions; its rows then have no `start` and `end` columns.
    whole_sectors: bool = False
    # A large bigWig or BAM may leave its records for later; see `Table.signal` and `Table.batches`.
    deferred: bool = False
    sectors: KnownSectors | None = None
    # Where sectors are items such as leaves, a column named `Pos` is a trait.
    has_positions: bool = True
    # The layer neither names nor makes its values and series, so a format may derive them from its columns.
    takes_any_series: bool = False
    # A large text file may leave its rows for later; see `Table.parts`.
    streamed: bool = False
    # A large text file may give only an excerpt, with rows from all over it and no line numbers.
    excerpt: bool = False
    # The text of the spec. A large text file may leave out the columns that it does not mention. None asks for all.
    mentioned: str | None = None
    # The spec uses `gene_kind`, `gene_label` or `gene_class`.
    gene_columns: bool = False
    format: str | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    delimiter: str | None = None
    one_based: bool | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    header: bool | None = None
    strands: Strands | None = None

    def defers(self, path: Path) -> bool:
        """Whether the records of this file are left unread until a track asks for them."""
        return self.deferred and not self.columns and path.stat().st_size >= LARGE_FILE_BYTES

    def wants(self, column: str) -> bool:
        """Whether the figure may use this column. `AD_1` and `TUMOR_AD` both mention `AD`."""
        if self.mentioned is None or column in IMPLIED_COLUMNS or column.startswith("_"):
            return True
        return re.search(rf"(?<![^\W_]){re.escape(column)}(?![^\W_])", self.mentioned) is not None


class Band(Struct, frozen=True):
    """A cytogenetic band of a chromosome."""

    start: float
    end: float
    name: str
    stain: str  # a Giemsa stain such as gpos50 or acen, or any colour


MoleculeKind = Literal["plastid", "mitochondrion", "plasmid", "virus", "prokaryote", "eukaryote"]


class Biosource(Struct, frozen=True):
    """Where a sequence is from, as its header says."""

    organism: str | None = None
    strain: str | None = None
    molecule: str | None = None  # in words, such as `chloroplast` or `plasmid pO157`
    kind: MoleculeKind | None = None


class Sequence(Struct, frozen=True):
    """A chromosome, a contig, or any other axis that rows lie on."""

    name: str
    end: float
    start: float = 0
    label: str | None = None
    color: str | None = None
    circular: bool = False
    bands: tuple[Band, ...] = ()
    aliases: tuple[str, ...] = ()
    group: str | None = None
    species: str | None = None  # Circos's prefix for the species, such as hs
    primary: bool = True  # drawn unless `show` says otherwise
    size: float | None = None  # what it is drawn as long as, in place of its length
    is_far_side: bool = False  # of a chord diagram with two sides, whose chords have the colours of the other
    biosource: Biosource | None = None


# Yields (sequence name, offset, letters) in file order, a few megabytes at a time.
Bases = Callable[[], Iterator[tuple[str, int, bytes]]]


class Span(NamedTuple):
    """A region of a sequence, under the name that the file uses for the sequence."""

    name: str
    start: int
    end: int
    grain: float = 0  # the widest summary, in bases, that may replace the records


# Returns the records or the summaries of each span. A summary has `low`, `high`, `FILLED` and a mean as `value`.
# The second argument says whether those means are to be used.
Signal = Callable[[list[Span], bool], list[pl.DataFrame]]
# Yields the records in batches, with `REFERENCE` for `chrom`. Those outside the spans may be left unread; rows that
# have a `WEIGHT` and no position then stand for them.
Batches = Callable[[list[Span]], Iterator["Table"]]


FROM_P_VALUES = "it has the p-values, and the value is -log10 p"  # why a column gives `value`


class Finding(NamedTuple):
    """One thing that was decided about a file, and why."""

    what: str
    why: str


class Reading(Struct, frozen=True):
    """How a file was understood. `read --explain` prints it, and the report's `sources` are made from it."""

    format: Finding
    columns: Mapping[str, Finding]  # for each standard column, the file's column that gives it
    coordinates: Finding
    dialect: Mapping[str, Finding] = field(default_factory=dict)  # a text table's header, delimiter and strands
    guessed: bool = False  # something was inferred that neither the format, the header nor the spec says


class Table(Struct, frozen=True, dict=True):
    """The parsed content of one file.

    `rows` has the standard columns first, then the file's other fields under their own names and types, and `LINE`.
    `chrom` and `name` are text, and a strand is `+`, `-` or null. A missing value is null, and so is a bare `inf`.
    """

    rows: pl.DataFrame
    # The sequences whose lengths the file declares, in its order.
    sequences: tuple[Sequence, ...] = ()
    # Records that have no row in the wanted shape (unmapped reads, say), by snake_case cause.
    skipped: Mapping[str, int] = field(default_factory=dict)
    # Names for the entries of `VALUES`.
    value_names: tuple[str, ...] = ()
    # A position that has no row has the value 0, as in the output of samtools depth.
    unlisted_are_zero: bool = False
    bases: Bases | None = None
    # The nodes of a tree, whatever shape its rows have.
    nodes: pl.DataFrame | None = None
    # With either of these the records are not read yet, and `rows` has one row per sequence, with the final columns.
    signal: Signal | None = None
    batches: Batches | None = None
    # With this, `rows` and `skipped` are only those of a large text file's first part. It yields every part's table,
    # and then gives the log what there is to say about the whole file.
    parts: Callable[[Log], Iterator["Table"]] | None = None
    # It is from a large text file, and the columns that the request does not want are missing or have the type Null.
    is_large: bool = False
    is_excerpt: bool = False
    # Other files that it was read from.
    companions: tuple[Path, ...] = ()
    # The assemblies that the rows say they are on, as written, with the commonest first.
    assemblies: tuple[str, ...] = ()
    # For a column that the file leaves without values: the warning for a layer that uses it.
    if_used: Mapping[str, Diagnostic] = field(default_factory=dict)
    # The reader's own form of the file, from which it can answer another request without parsing it again.
    parsed: object = None
    # `formats.read` fills this in.
    reading: Reading | None = None

    @property
    def is_deferred(self) -> bool:
        """Whether some of its records are not read yet."""
        return bool(self.signal or self.batches or self.parts)

    @cached_property
    def names_used(self) -> tuple[set[str], ...]:
        """The sequence names that occur in `chrom`, and those in `chrom2` if the rows are links."""
        return tuple(set(self.rows[name].unique()) for name in ("chrom", "chrom2") if name in self.rows.columns)
