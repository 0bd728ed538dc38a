"""Detects the delimiter, title, header and decimal mark of a table from its first rows."""

import re
from collections.abc import Callable
from functools import cached_property
from itertools import islice, pairwise, takewhile

import polars as pl
from msgspec import Struct, field

from circspec.formats.evidence.first_row import first_row_is_header
from circspec.formats.table import CARRIED, LINE, OPTION, VALUES, KnownSectors, Request
from circspec.formats.text import headers
from circspec.formats.text.delimiter import NAMED_DELIMITERS, find_delimiter, majority, most_common
from circspec.formats.text.head_cells import Row, split_head
from circspec.formats.text.number_formats import DecimalMark, detect_decimal_mark, is_missing, is_number
from circspec.formats.text.splitting import WHITESPACE, is_comment
from circspec.formats.text.stray_blanks import StrayBlanks, find_stray_blanks, leading_fields

# chr1:100-200, chr1:100:+, or a variant such as 1:100:A:G
LOCUS = r"^(.+?):\s*([0-9][0-9,]*)(?:\s*(?:-|–|\.\.)\s*([0-9][0-9,]*))?(?::?\s*\(?([-+.])\)?|[:_][A-Z][\w:/]*)?$"

# A comment that only lists Circos's standard column order is ignored, because it often does not match the rows.
_CIRCOS_LEGEND = r"(?:id )?(?:chr(?:om)?[12]? start[12]? end[12]? ?)+(?:value|label)? ?(?:options)?"
_ROWS = 200
_MAX_TITLE_LINES = 40
_SAMPLED_CHARACTERS = 1 << 20

Test = Callable[[str], object]


class Sample(Struct, frozen=True, dict=True):
    """The first rows of a table and the dialect that they show. Formats are detected by testing its columns."""

    rows: list[Row]  # the first data rows, without their trailing empty cells
    header: Row | None = None
    delimiter: str = "\t"
    decimal: DecimalMark | None = None
    first_line: int = 1  # where the data rows start
    header_line: int | None = None
    title_line: int | None = None  # the first line above the table that is skipped
    comments: list[str] = field(default_factory=list)  # and track lines, above the data
    fields: int = 0  # the most in any sampled line, with empty ones
    usual_fields: int = 0
    margin: int = 0  # columns on the left that hold row numbers or nothing, and are not in `rows`
    is_cut_off: bool = False  # the file may have more rows than these
    header_is_doubtful: bool = False  # the table has only text, so its first row might be read either way
    sectors: KnownSectors | None = None
    blanks: StrayBlanks | None = None  # how lines are tidied before they are split

    @cached_property
    def width(self) -> int:
        return max((len(row) for row in (*self.rows, self.header or [])), default=0)

    @cached_property
    def names(self) -> list[str]:
        return headers.unique_names(_padded(self.header or [], self.width))

    @cached_property
    def _results(self) -> dict[tuple[int, Test], bool]:
        """The cached results of `matches_column`, because many formats run the same test on a column."""
        return {}

    @cached_property
    def _numeric(self) -> dict[int, bool]:
        """The cached results of `is_numeric`, which the reader asks for again in each part of a large file."""
        return {}

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    def split(self, lines: list[str]) -> list[Row]:
        """Splits other lines of the same table."""
        lines = self.blanks.tidied_head(lines) if self.blanks else lines
        rows = split_head(list(enumerate(lines)), self.delimiter).rows if lines else []
        return [row[self.margin :] for row in rows]

    def matches_column(self, index: int, test: Test) -> bool:
        """Whether at least half of a column passes the test, so that one bad line does not change the format."""
        if (index, test) not in self._results:
            cells = [row[index] for row in self.rows if index < len(row) and row[index]]
            # Counting stops once the rest cannot change the result.
            needed, results = (len(cells) + 1) // 2, map(bool, map(test, cells))
            passed = sum(islice(results, needed + 1))
            passed += sum(results) if 0 < passed < needed else 0
            self._results[index, test] = passed >= needed > 0
        return self._results[index, test]

    def matches_columns(self, *tests: Test | None, at: int = 0) -> bool:
        """Whether the columns from `at` on pass these tests. None passes any column."""
        enough = self.width >= at + len(tests)
        return enough and all(self.matches_column(at + index, test) for index, test in enumerate(tests) if test)

    def is_numeric(self, index: int) -> bool:
        if index not in self._numeric:
            cells = [cell for cell in self.column(index) if not is_missing(cell)]
            self._numeric[index] = 2 * sum(map(is_number, cells)) >= len(cells) > 0
        return self._numeric[index]


def is_internal(column: str) -> bool:
    return column in (LINE, VALUES) or column.startswith((OPTION, CARRIED))


def file_columns(frame: pl.DataFrame) -> pl.DataFrame:
    return pl.DataFrame([column for column in frame if not is_internal(column.name)])


def sample_frame(frame: pl.DataFrame, request: Request) -> Sample:
    start = file_columns(frame.head(_ROWS))
    rows = [["" if cell is None else str(cell) for cell in row] for row in start.rows()]
    # What pandas, Polars and R call the columns of a file that has no header.
    numbered = (("", 0), ("column_", 0), ("column_", 1), ("V", 1))
    has_no_header = any(
        start.columns == [f"{word}{first + at}" for at in range(start.width)] for word, first in numbered
    )
    return Sample(rows, None if has_no_header else start.columns, decimal=request.decimal, sectors=request.sectors)


def sample_lines(head: list[str], request: Request, delimiter: str | None = None) -> Sample:
    comments: list[tuple[int, str]] = []
    data: list[tuple[int, str]] = []
    for number, line in enumerate(head, 1):
        if line.strip(' \t,;|"'):
            (comments if is_comment(line) else data).append((number, line[:_SAMPLED_CHARACTERS]))
        if len(data) == _ROWS:
            break
    if not data:
        return Sample([], comments=[line for _, line in comments], first_line=len(head) + 1)
    lines, blanks = [line for _, line in data], None
    if delimiter is None:
        delimiter, blanks = _separators(lines, request)
    lines = blanks.tidied_head(lines) if blanks else lines

    split = split_head([(number, line) for (number, _), line in zip(data, lines, strict=True)], delimiter)
    rows, numbers, usual_fields = split.rows, [*split.numbers, len(head) + 1], split.usual_fields

    start, has_header = _find_start(rows, request)
    is_doubtful = False
    if start == 0 and request.header is None and not any(_is_number_or_locus(cell) for row in rows for cell in row):
        titles = _titles_above_text([line for _, line in data], delimiter) if len(rows) == len(data) else 0
        verdict = first_row_is_header(rows[titles:], request.sectors)
        start, has_header, is_doubtful = titles + bool(verdict), bool(verdict), verdict is not False
    header, header_line = (rows[start - 1], numbers[start - 1]) if has_header else (None, None)
    above = [(number, line) for number, line in comments if number < numbers[start]]
    if request.header is not False and not (header and (request.header or _is_clear_header(header))):
        commented = _commented_header(above, rows[start:], delimiter, usual_fields)
        if commented[0] and (header is None or _is_clear_header(commented[0])):
            (header, header_line), has_header, is_doubtful = commented, False, False
    header, margin = _margin(header, rows[start:], delimiter)
    return Sample(
        rows=[row[margin:] for row in rows[start:]],
        header=header,
        delimiter=delimiter,
        decimal=request.decimal or _decimal_mark(rows[start:], delimiter, header is not None),
        first_line=numbers[start],
        header_line=header_line,
        title_line=numbers[0] if start > (1 if has_header else 0) else None,
        comments=[line for _, line in above],
        fields=max(split.fields[start:], default=0),
        usual_fields=usual_fields,
        margin=margin,
        is_cut_off=len(data) == _ROWS,
        header_is_doubtful=is_doubtful,
        sectors=request.sectors,
        blanks=blanks,
    )


def _separators(lines: list[str], request: Request) -> tuple[str, StrayBlanks | None]:
    fields = leading_fields(lines)
    if request.delimiter:
        delimiter = NAMED_DELIMITERS.get(request.delimiter.lower(), request.delimiter)
    else:
        without_comments = StrayBlanks(fields, splits_at_spaces=False, comments_span_tabs=True)
        delimiter = find_delimiter(without_comments.tidied_head(lines))
    return delimiter, find_stray_blanks(lines, fields, delimiter, request)


def _padded(row: Row, width: int) -> Row:
    return row + [""] * (width - len(row))


def _is_number_or_locus(cell: str) -> bool:
    return is_number(cell) or re.match(LOCUS, cell) is not None


def _numeric_columns(sample: Sample) -> list[int]:
    return [index for index in range(min(sample.width, 64)) if sample.matches_column(index, _is_number_or_locus)]


def _find_start(rows: list[Row], request: Request) -> tuple[int, bool]:
    """Returns the number of rows above the data, and whether the last of them is a header."""
    body = Sample(rows[min(len(rows) // 2, _MAX_TITLE_LINES) :])
    # The only column of numbers may be empty in the lower rows.
    numeric = _numeric_columns(body) or [at for at in _numeric_columns(Sample(rows[1:])) if not any(body.column(at))]
    width = most_common(map(len, body.rows))
    first_cells = {row[0] for row in body.rows if row} if len(rows) > 1 else set()

    def is_data(row: Row) -> bool:
        return any(_is_number_or_locus(cell) for index, cell in enumerate(row) if index in numeric)

    def is_header(row: Row) -> bool:
        words = [cell for index, cell in enumerate(row) if index in numeric or not numeric]
        filled = sum(not is_missing(cell) for cell in row)
        usual = any(headers.is_common_header(cell) for cell in words if not _is_number_or_locus(cell))
        if is_data(row):  # a header may name some columns with numbers, such as years
            textual = sum(not _is_number_or_locus(cell) and not is_missing(cell) for cell in words)
            if usual:
                return sum(map(headers.is_common_header, row)) > 1
            is_numbered = _numbers_columns(row) and not any(map(_numbers_columns, body.rows[1:]))
            return (2 * textual > len(words) or is_numbered) and len(row) >= width and row[0] not in first_cells
        if not numeric:
            return usual and filled >= min(2, width)
        wide = filled >= min(2, width) and 2 * len(row) > width
        # `chr1` and `chr2` may head the two ends of links, above rows that are on chr1.
        names_ends = row[:1] == ["chr1"] and "chr2" in row and len(words) > 1 and not any(map(is_missing, words))
        return wide and (usual or (len(row) >= width - 1 and (names_ends or row[0] not in first_cells)))

    if request.header is False:
        return 0, False
    top = rows[:_MAX_TITLE_LINES]
    if request.header:
        return 1 + next((at for at, row in enumerate(top) if len(row) >= max(2, width - 1)), 0), True
    end = next((at for at, row in enumerate(top) if is_data(row) and not is_header(row)), len(top) if numeric else 3)
    found = [at for at, row in enumerate(top[:end]) if is_header(row)]
    if not any(_is_clear_header(top[at]) for at in found):
        # A title may hold a number where the data does, but not in every such column.
        titles = takewhile(
            lambda at: not all(_is_number_or_locus(_padded(top[at], 64)[i]) for i in numeric), range(end, len(top))
        )
        found += [at for at in islice(titles, 3) if _is_clear_header(top[at]) and is_header(top[at])]
    if found and (numeric or _is_clear_header(top[found[0]]) or found[0] == 0):
        return 1 + max(
            found, key=lambda at: (sum(map(headers.is_common_header, top[at])), at if numeric else -at)
        ), True
    titled = numeric and end < len(top) and all(_is_title(row) and row[0] not in first_cells for row in top[:end])
    return (end if titled else 0), False


def _numbers_columns(row: Row) -> bool:
    """Whether a word is followed by four or more numbers that rise by one, as years or numbered samples do.

    Among many numbers, a few may be left out or out of order.
    """
    if len(row) < 5 or any(map(str.isdigit, row[0])) or not all(map(str.isdecimal, row[1:])):
        return False
    steps = [int(after) - int(before) == 1 for before, after in pairwise(row[1:])]
    return all(steps) or (sum(steps) >= max(12, 0.6 * len(steps)) and len(set(row)) == len(row))


def _is_title(row: Row) -> bool:
    """Whether the row has several words. A single word may be a data row that has lost its numbers."""
    return len(" ".join(row).split()) > 1


def _titles_above_text(lines: list[str], delimiter: str) -> int:
    """Counts the first lines that have several words in one cell, above a table of several columns."""

    def is_title(line: str) -> bool:
        return delimiter not in line.rstrip(f" {delimiter}") and _is_title([line])

    titles = len(list(takewhile(is_title, lines)))
    return titles if delimiter != WHITESPACE and 2 * titles < len(lines) else 0


def _is_clear_header(header: Row) -> bool:
    return sum(map(headers.is_common_header, header)) > 1 and not any(map(is_number, header))


def _commented_header(
    comments: list[tuple[int, str]], rows: list[Row], delimiter: str, fields: int
) -> tuple[Row | None, int | None]:
    """Finds a comment such as `#chrom start end` that has a name for every column, and its line number."""
    widths = {fields, max(map(len, rows), default=0)}
    for number, line in reversed(comments[-_MAX_TITLE_LINES:]):
        if not re.match('"?#(?!#)', line):
            continue
        text = line.replace("#", "", 1).lstrip(" ")
        (row,) = split_head([(number, text)], delimiter).rows
        placed = {"chrom", "start"} <= (headers.find_interval(row) | headers.find_link_ends(row)).keys()
        if "[options]" in row or (delimiter == WHITESPACE and re.fullmatch(_CIRCOS_LEGEND, " ".join(row).lower())):
            continue
        textual = placed or (delimiter == "\t" and all(row)) or all(map(headers.is_common_header, row))
        if textual and len(row) in widths and len(row) > 1 and not any(map(is_number, row[:3])):
            return row, number
    return None, None


def _margin(header: Row | None, rows: list[Row], delimiter: str) -> tuple[Row | None, int]:
    """Returns the header aligned with its columns, and the number of columns to skip on the left."""
    # R writes no header cell above its row names.
    if header and rows and majority(len(row) == len(header) + 1 for row in rows) and _has_row_names(header, rows):
        header = ["", *header]
    filled = [next((index for index, cell in enumerate(row) if cell), 0) for row in (*rows, header) if row]
    margin = 0 if delimiter == WHITESPACE or len(filled) < 2 else min(filled)
    return header and header[margin:], margin


def _has_row_names(header: Row, rows: list[Row]) -> bool:
    if len({row[0] for row in rows if row}) < len(rows):
        return False
    body = Sample(rows)
    end = headers.find_interval(header) | headers.find_link_ends(header)
    positions = [header.index(name) for role, name in end.items() if role.startswith(("start", "end"))]
    if not positions:
        return True
    numbered = body.column(0) == [str(number + 1) for number in range(len(rows))]
    in_place, shifted = (all(body.is_numeric(index + shift) for index in positions) for shift in (0, 1))
    return shifted and (numbered or not in_place or not body.matches_column(len(header), lambda cell: "=" in cell))


def _decimal_mark(rows: list[Row], delimiter: str, has_header: bool) -> DecimalMark | None:
    """Detects the decimal mark. Unless semicolons separate the cells, `1,2` may be a list and proves nothing."""
    cells = [cell for row in rows for cell in row[:64] if "," in cell or "." in cell]
    if delimiter != ";":
        may_be_list = re.compile("[^,.]*,[^,.]*" if has_header else "[^,]*,[^,.]*").fullmatch
        cells = [cell for cell in cells if "," not in cell or not may_be_list(cell)]
    return detect_decimal_mark(pl.Series(cells, dtype=pl.String))
