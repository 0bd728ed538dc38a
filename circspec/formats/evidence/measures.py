"""Whether a column of numbers measures something. An identifier, a build number or a row count does not."""

import re
from collections.abc import Sequence
from itertools import pairwise

from circspec.formats.text.headers import word_list
from circspec.formats.text.number_formats import approximate_measure

_WORDS = re.compile("[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# Any of these words in a header makes the column an identifier.
_IDENTIFIER_WORDS = word_list(
    "id ids idx uid gi taxid geneid entrez entrezid entrezgene pmid pubmed omim mim rsid accession barcode build "
    "unnamed rowid rownum rownumber pos position"
)
# These do so only as the whole header: `bin_count` and `shannon_index` are measures.
_IDENTIFIER_HEADERS = word_list(
    "bin index width row rows rowindex rowno serial sn sno line order seg segment segclust chunk "
    "block cluster group window version assembly genome release phase frame key replicate rep batch "
    "mid midpoint midpos windowmid winmid binmid center centre summit"
)
# These may head a count or a serial number. Only serial numbers always rise.
_NUMBER_HEADERS = ("no", "nr", "num", "number")
_LEAST_COUNTED_ROWS = 5


def is_identifier_header(header: str) -> bool:
    words = [word.lower() for word in _WORDS.findall(header)]
    return "".join(words) in _IDENTIFIER_HEADERS or any(word in _IDENTIFIER_WORDS for word in words)


def counts_rows(cells: Sequence[object], least: int = _LEAST_COUNTED_ROWS) -> bool:
    """Whether the first cells of a column are 0, 1, 2 and so on, or 1, 2, 3."""
    texts = list(map(str, cells))
    return len(texts) >= least and any(texts == [str(first + at) for at in range(len(texts))] for first in (0, 1))


def is_measure(header: str, cells: Sequence[object]) -> bool:
    """`cells` are the first ones of the column."""
    words = _WORDS.findall(header)
    numbers = [approximate_measure(str(cell)) for cell in cells]
    rises = len(numbers) > 1 and all(before < after for before, after in pairwise(numbers))
    is_serial = rises and 0 < len(words) < 3 and words[-1].lower() in _NUMBER_HEADERS and words[0].lower() != "copy"
    return not (is_serial or is_identifier_header(header) or counts_rows(cells))
