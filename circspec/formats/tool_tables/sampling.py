"""Gives the views of a file's first lines that tools' tables need, beyond those of a plain table."""

from circspec.common.records import replace
from circspec.formats.io.source import Source
from circspec.formats.text.head_cells import Row, split_head
from circspec.formats.text.headers import unique_names
from circspec.formats.text.sample import Sample, sample_lines

FIRST_ROWS = 40


def words_of(sample: Sample) -> list[Row]:
    """Returns the first rows, split at spaces as well as at the delimiter."""
    # RepeatMasker aligns its columns with spaces, and the names in them may have bars.
    mark = "|" if sample.delimiter == "|" else " "
    return [mark.join(row).split() for row in sample.rows[:FIRST_ROWS]]


def resampled(source: Source, delimiter: str, header: bool | None) -> Source:
    """Returns a copy of the source with a dialect that is known from the format."""
    # The source itself must be decoded, because it reports a guessed encoding.
    _ = source.text
    return source.with_request(replace(source.request, delimiter=delimiter, header=header))


def header_names(source: Source) -> list[str]:
    """Returns the names of the columns, or an empty list if there is no header."""
    if source.sample.header:
        return source.sample.names
    comment, delimiter = _last_comment(source)
    return unique_names(split_head([(1, comment.replace("#", "", 1))], delimiter).rows[0]) if comment else []


def with_header(source: Source) -> Source:
    """Returns a source whose sample has the header, and all the rows below it.

    BUSCO's header is a comment and its rows may be short, so a plain table's rules can miss the header, or take the
    first rows for a title.
    """
    comment, delimiter = _last_comment(source)
    if not comment or comment not in source.head:
        return source
    line, header = source.head.index(comment) + 1, header_names(source)
    if source.sample.header and source.sample.header_line != line:
        return source
    other = resampled(source, delimiter, header=False)
    below = sample_lines([""] * line + source.head[line:], other.request)
    other.sample = replace(below, header=header, header_line=line, fields=max(below.fields, len(header)))
    return other


def _last_comment(source: Source) -> tuple[str, str]:
    """Returns the comment above the rows and its delimiter, if it has cells and so may be their header."""
    sample = source.sample
    comment = sample.comments[-1] if sample.comments and source.request.header is not False else ""
    delimiter = next((mark for mark in "\t;," if mark in comment.strip(mark)), None)
    return (comment, delimiter) if delimiter else ("", "")
