"""Whether the first row of a table that has only text is its header. With numbers below it, that is plain to see."""

from collections import Counter

from circspec.formats.table import KnownSectors

_LEAST_ROWS_FOR_COUNTS = 8


def first_row_is_header(rows: list[list[str]], sectors: KnownSectors | None) -> bool | None:
    """None if both readings fit."""
    first, body = rows[0], rows[1:]
    counts = Counter(cell for row in body for cell in row)
    if not body or not first or any(cell in counts for cell in first):
        return False
    if sectors is not None and all(sectors.length_of(row[0]) is not None for row in body if row):
        return sectors.length_of(first[0]) is None
    columns = [[row[at] for row in body if at < len(row)] for at in range(len(first))]
    spellings = [set(map(_spelling, column)) for column in columns]
    unlike = [_spelling(cell) not in usual for cell, usual in zip(first, spellings, strict=True)]
    # Every other row shares a name with some row, and this one does not.
    stands_alone = all(any(counts[cell] > 1 for cell in row) for row in body)
    if len(body) > 1 and (all(unlike) or (any(unlike) and stands_alone)):
        return True
    if stands_alone and len(body) >= _LEAST_ROWS_FOR_COUNTS and min(counts.values()) > 1:
        return True
    return None if stands_alone or any(unlike) else False


def _spelling(cell: str) -> tuple[bool, bool, bool]:
    """Names of one kind are mostly written alike: with or without capitals, small letters and digits."""
    return cell[:1].isupper(), any(map(str.islower, cell)), any(map(str.isdigit, cell))
