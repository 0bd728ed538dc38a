"""Declares a tool's table as data: how to recognise it, which column is which, and how it counts positions."""

import re
from collections.abc import Callable, Mapping
from functools import partial

import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.diagnostics import Log, error
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.table import Finding, Request, Shape, Table
from circspec.formats.tables.with_roles import read_with_roles
from circspec.formats.text.assemble import ColumnLayout, ParsedRows, assemble
from circspec.formats.text.cells import Cells
from circspec.formats.text.column_roles import Roles, interval_roles
from circspec.formats.text.delimiter import most_common
from circspec.formats.text.head_cells import Row
from circspec.formats.text.sample import Sample, Test
from circspec.formats.text.splitting import WHITESPACE, column_name
from circspec.formats.tool_tables.sampling import FIRST_ROWS, header_names, resampled, with_header, words_of
from circspec.formats.tool_tables.tool_rows import Adjustment, ToolRows, find_column, note_skipped

_OWN_ROLES = ("value", "name", "type", "sample")


class Unplaced(Struct, frozen=True):
    """Declares the rows that a tool writes for things that have no position. They are counted and skipped."""

    rows: Callable[[Cells, Roles], pl.Series]
    why: str


class ToolLayout(Struct, frozen=True, kw_only=True):
    """One arrangement of a tool's columns. A tool has several if it writes several tables, or its versions differ."""

    roles: Mapping[str, str]  # the column that gives each standard column, or any other such as `sample`
    one_based: bool = True
    clean: Callable[[Cells], Cells] | None = None  # changes the cells before they are parsed
    unplaced: Unplaced | None = None
    adjustments: tuple[Adjustment, ...] = ()

    def prepare(self, log: Log, cells: Cells, roles: Roles) -> tuple[Cells, dict[str, int]]:
        cells = self.clean(cells) if self.clean else cells
        if self.unplaced is None or not (lost := self.unplaced.rows(cells, roles).fill_null(False)).any():
            return cells, {}
        note_skipped(log, cells.source, cells.lines.filter(lost), "missing_position", self.unplaced.why)
        return cells.filter(~lost), {"missing_position": int(lost.sum())}


class HeaderLayout(ToolLayout, frozen=True, kw_only=True):
    """A table that is known by its header. A header may have several spellings, as in `start|loc.start`.

    The columns of `signature`, `chrom` and `start` must be there. The other roles apply if their columns are.
    """

    signature: tuple[str, ...]

    @property
    def expected(self) -> str:
        return "a header with " + ", ".join(each.split("|")[0] for each in self._needed)

    @property
    def _needed(self) -> list[str]:
        return list(dict.fromkeys((self.roles["chrom"], self.roles["start"], *self.signature)))

    def fits(self, source: Source) -> bool:
        names = header_names(source)
        return bool(names) and all(find_column(names, each) for each in self._needed)

    def parse(self, source: Source, request: Request, log: Log) -> ParsedRows:
        source = with_header(source)
        names = source.sample.names
        roles = {role: name for role, name in interval_roles(source.sample).items() if role == "strand"}
        for role, spellings in self.roles.items():
            # A column that someone has added under the role's own name comes first.
            if name := role if role in names and role in _OWN_ROLES else find_column(names, spellings):
                roles[role] = name
        return read_with_roles(source, request, log, roles, self.one_based, prepare=partial(self.prepare, log))


class FieldLayout(ToolLayout, frozen=True, kw_only=True):
    """A table with no header, which is known by tests of its fields."""

    fields: Mapping[str, Test | None]
    widths: tuple[int, ...] = ()  # the numbers of fields that a table may have; by default, all of `fields`
    check: Callable[[Sample], bool] | None = None  # a further test of the first rows
    file_name: str | None = None  # a pattern for the end of the file's name, if the tests above are not enough
    evidence: Callable[[Sample], bool] | None = None  # a test that serves in place of that name
    is_guess: bool = False  # other tables may pass `evidence` too
    title: str | None = None  # a pattern for the first cell of the lines above the rows, which may come again
    may_have_header: bool = False
    # From this field on, each also has the name that it has in a plain table, such as `column5`.
    numbered_from: int | None = None

    @property
    def expected(self) -> str:
        return "rows of " + ", ".join(list(self.fields)[: self._least_width])

    @property
    def _least_width(self) -> int:
        return min(self.widths, default=len(self.fields))

    def is_named(self, source: Source) -> bool:
        return self.file_name is not None and re.search(f"(?:{self.file_name})$", source.file_name) is not None

    def _has_width(self, rows: list[Row]) -> bool:
        return most_common(map(len, rows)) in (self.widths or (len(self.fields),))

    def _needs_spaces(self, sample: Sample) -> bool:
        """Whether spaces separate fields too, as they do after the tenth of some versions of modkit."""
        return not self._has_width(sample.rows[:FIRST_ROWS])

    def _first_rows(self, source: Source) -> list[Row]:
        sample = source.sample
        rows = words_of(sample) if self._needs_spaces(sample) else sample.rows[:FIRST_ROWS]
        return [row for row in rows if row and not (self.title and re.fullmatch(self.title, row[0]))]

    def has_fields(self, source: Source) -> bool:
        if source.sample.header and not (self.may_have_header or self.title):
            return False
        rows = self._first_rows(source)
        tests = list(self.fields.values())[: most_common(map(len, rows))]
        return self._has_width(rows) and Sample(rows).matches_columns(*tests)

    def fits(self, source: Source) -> bool:
        if not self.has_fields(source):
            return False
        sample = Sample(self._first_rows(source), sectors=source.sample.sectors)
        if self.check and not self.check(sample):
            return False
        return self.file_name is None or self.is_named(source) or bool(self.evidence and self.evidence(sample))

    def parse(self, source: Source, request: Request, log: Log) -> ParsedRows:
        sample = source.sample
        is_spaced = sample.delimiter in "\t|" and self._needs_spaces(sample)
        if self.title or is_spaced:
            delimiter = request.delimiter or (WHITESPACE if is_spaced else sample.delimiter)
            source = resampled(source, delimiter=delimiter, header=False if self.title else request.header)
        width = most_common(map(len, self._first_rows(source)))
        names = list(self.fields)[: None if self.title else max(width, self._least_width)]
        roles = {role: name for role, name in self.roles.items() if name in names}
        if request.fourth == "name" and "name" not in roles:
            roles["name"] = names[3]
        prepare = partial(self.prepare, log)
        layout = ColumnLayout(names, roles, self.one_based, required=self._least_width, prepare=prepare)
        parsed = assemble(source, request, log, layout)
        return replace(parsed, rows=parsed.rows.with_columns(self._numbered(parsed, names)))

    def prepare(self, log: Log, cells: Cells, roles: Roles) -> tuple[Cells, dict[str, int]]:
        if self.title:
            cells = cells.filter(~cells.text(cells.names[0]).str.contains(f"^(?:{self.title})$").fill_null(False))
        return super().prepare(log, cells, roles)

    def _numbered(self, parsed: ParsedRows, names: list[str]) -> list[pl.Series]:
        numbered = range(self.numbered_from - 1, len(names)) if self.numbered_from else ()
        return [parsed.cells.inferred(names[at]).alias(column_name(at)) for at in numbered]


def tool_table(
    name: str,
    summary: str,
    *layouts: HeaderLayout | FieldLayout,
    coordinates: str = "1-based, inclusive",
    columns: str,
    shapes: tuple[Shape, ...] = ("intervals", "sectors"),
    guesses: str = "",
    aliases: tuple[str, ...] = (),
) -> Format:
    """Returns the format of a tool whose tables have any of these layouts. The first that fits is used."""
    if all(isinstance(layout, HeaderLayout) for layout in layouts):
        columns += ", and each column under its header"
    return Format(
        name=name,
        summary=summary,
        endings=(),  # a file that has the tool's ending and none of its layouts is a plain table
        shapes=shapes,
        coordinates=coordinates,
        columns=columns,
        recognises=partial(_recognises, layouts, shapes),
        read=partial(_read, layouts),
        options=TABLE_OPTIONS,
        aliases=aliases,
        guesses=guesses,
        guessed_as=partial(_guessed_as, layouts),
    )


_Layouts = tuple[HeaderLayout | FieldLayout, ...]


def _recognises(layouts: _Layouts, shapes: tuple[Shape, ...], source: Source) -> bool:
    """A layer may use the columns in its own way, as for a chord diagram of genes and samples."""
    return source.request.shape in ("records", *shapes) and any(layout.fits(source) for layout in layouts)


def _guessed_as(layouts: _Layouts, source: Source) -> str | None:
    doubtful = (layout for layout in layouts if isinstance(layout, FieldLayout) and layout.is_guess)
    return next((layout.expected for layout in doubtful if not layout.is_named(source) and layout.fits(source)), None)


def _read(layouts: _Layouts, source: Source, request: Request, log: Log) -> Table:
    layout = _choose(layouts, source, request)
    parsed = layout.parse(source, request, log)
    counted_from = "1-based, inclusive" if layout.one_based else "0-based, half-open"
    source.findings.coordinates = Finding(counted_from, "the format defines it")
    draft = ToolRows(parsed.table(), parsed.cells, source, request, log)
    for adjust in layout.adjustments:
        draft = adjust(draft)
    return draft.table


def _choose(layouts: _Layouts, source: Source, request: Request) -> HeaderLayout | FieldLayout:
    for layout in layouts:
        if isinstance(layout, FieldLayout) and request.format and layout.has_fields(source):
            return layout
        if layout.fits(source):
            return layout
    sample = source.sample
    message = "expected " + "; or ".join(layout.expected for layout in layouts)
    hint = "set `format: table` and `columns` if the file has been changed"
    raise error("bad_data", message, source.place(sample.header_line or sample.first_line), hint)
