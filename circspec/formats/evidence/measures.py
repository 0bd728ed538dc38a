"""Whether a column of numbers measures something. An identifier, a build number or a row count does not."""

import re
from collections.abc import Sequence

from circspec.formats.text.headers import word_list

_WORDS = re.compile("[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# Any of these words in a header makes the column an identifier.
_IDENTIFIER_WORDS = word_list(
    "id ids idx uid gi taxid geneid entrez entrezid entrezgene pmid pubmed omim mim rsid accession barcode build "
    "unnamed rowid rownum rownumber"
)
# These do so only as the whole header: `bin_count` and `shannon_index` are measures.
_IDENTIFIER_HEADERS = word_list(
    "bin index width row rows rowindex rowno no nr num number serial sn sno line order seg segment segclust chunk "
    "block cluster window version assembly genome release phase frame key replicate rep batch"
)
_LEAST_COUNTED_ROWS = 5


def is_identifier_header(header: str) -> bool:
    words = [word.lower() for word in _WORDS.findall(header)]
    numbers_a_thing = len(words) == 2 and words[1] in ("no", "nr") and words[0] != "copy"
    return numbers_a_thing or "".join(words) in _IDENTIFIER_HEADERS or any(word in _IDENTIFIER_WORDS for word in words)


def counts_rows(cells: Sequence[object], least: int = _LEAST_COUNTED_ROWS) -> bool:
    """Whether the first cells of a column are 0, 1, 2 and so on, or 1, 2, 3."""
    texts = list(map(str, cells))
    return len(texts) >= least and any(texts == [str(first + at) for at in range(len(texts))] for first in (0, 1))


def is_measure(header: str, cells: Sequence[object]) -> bool:
    """`cells` are the first ones of the column."""
    return not is_identifier_header(header) and not counts_rows(cells)
