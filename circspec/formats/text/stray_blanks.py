"""Tidies rows that were written for Circos, which drops a comment at the end of a row and splits at any blanks.

Such files often have spaces for some tabs. A tab-separated cell may also be a label of several words or a colour
such as `#ff0000`, so a blank separates cells only among the positions and before the options.
"""

import re
from itertools import product

import polars as pl
from msgspec import Struct

from circspec.common.columns import matches
from circspec.formats.table import Request
from circspec.formats.text.delimiter import majority, most_common
from circspec.formats.text.splitting import WHITESPACE

_WORD, _LABEL, _POSITION = r'[^\s"#]+', r"[^\t]+?", r"-?[0-9][0-9,._]*(?:[eE]\+?[0-9]+)?"
_KARYOTYPE = ("(?:chr|band)", _WORD, _WORD, _LABEL, _POSITION, _POSITION)
_INTERVAL = (_WORD, _POSITION, _POSITION)
# The fields up to the last position: of a link, an interval, and one end of a link that has an id.
_DATA_FIELDS = (_INTERVAL * 2, _INTERVAL, (_WORD, *_INTERVAL))
# Between tabs, a name may have spaces, and so may a position: `1 200 000` or `5 kb`.
_BETWEEN_TABS = {_WORD: r"[^\t]+", _POSITION: rf"{_POSITION}(?: [0-9]{{3}})*(?: ?(?:[kKMG]b|bp))?"}
_PROBED_LINES = 20

_VALUE = r"[-+.]*[0-9][-+.,0-9eE]*"
_KEY = r"[A-Za-z][\w.-]*"
_OPTIONS_CELL = rf"\t{_KEY}=.*"
# After a word, any other key may be part of a label, as in `contig1 length=500`.
_STYLE_KEY = r"(?:\w*color|\w*thickness|glyph\w*|label_\w+|\w*radius[12]?|r[01]|z|url)"
_HASH_CELL = r"[0-9A-Fa-f]{6}(?:[0-9A-Fa-f]{2})?\b|[0-9A-Fa-f]{3}$|N/A\b|[A-Z/0]+[!?]"  # a colour, or an Excel error
_KEPT_HASH = "\0"  # no text file has this character
_CIRCOS_FORMATS = re.compile(r"(?i)circos|links?$")


class StrayBlanks(Struct, frozen=True):
    """Says which blanks of a table's lines separate cells or start a comment."""

    fields: tuple[str, ...] = ()  # patterns for the leading fields; none if the table has a header or another layout
    delimiter: str = "\t"
    usual_tabs: int = 0  # in a line, before its options
    splits_at_spaces: bool = True  # False if the spec says that only tabs separate cells
    is_circos: bool = False  # the spec gives Circos's format and the delimiter, so `#3` starts a comment too
    comments_span_tabs: bool = False  # as in Circos; otherwise a `#` before a tab is part of its cell

    def tidied(self, lines: pl.Series) -> pl.Series:
        """Returns the lines without their comments, and with tabs where spaces stand for them."""
        if self._may_add_tabs:
            lines = self._with_tabs(lines)
        if not lines.str.contains(r"\s#").any():
            return lines
        return lines.zip_with(lines.str.contains('^[^#]*"'), self._without_comments(lines))

    def tidied_head(self, lines: list[str]) -> list[str]:
        """Works like `tidied`, and is quick if there is nothing to do."""
        text = "\n".join(lines)
        has_comment = " #" in text or "\t#" in text
        has_blanks = self._may_add_tabs and (" " in text or "\t\t" in text or any(line[0] == "\t" for line in lines))
        if has_blanks and not re.search(rf" {_KEY}=", text):
            has_blanks = not all(map(re.compile("\t".join([r"\S+"] * len(self.fields)) + r"(?:\t|$)").match, lines))
        return self.tidied(pl.Series(lines, dtype=pl.String)).to_list() if has_comment or has_blanks else lines

    def may_be_in(self, columns: list[pl.Series], spaced: list[pl.Series], text: bytes) -> bool:
        """Whether the lines that gave these columns may need tidying. `spaced` are the columns that have spaces."""
        if self.delimiter == WHITESPACE:
            words = [column for column in columns[1:] if column.dtype == pl.String] if b"#" in text else []
            hashed = [column for column in words if column.str.starts_with("#").any()]
            # After options, even a colour is a comment.
            comment = "^#" if b"=" in text else "^#(?:.{0,5}$|.{7}|.*[^0-9A-Fa-f])"
            return _any_cell(hashed, comment if self.fields else "^#$")
        leading = columns[: len(self.fields)] if self._may_add_tabs else []
        if any(column.has_nulls() or any(column.name == each.name for each in spaced) for column in leading):
            return True
        if b"#" in text and _any_cell([column for column in spaced if matches(column, "#").any()], " #|^#+ "):
            return True
        if not self._may_add_tabs or b"=" not in text:
            return False
        return _any_cell([column for column in spaced if matches(column, "=").any()], rf" {_KEY}=")

    @property
    def _may_add_tabs(self) -> bool:
        return self.delimiter == "\t" and bool(self.fields) and self.splits_at_spaces

    def _with_tabs(self, lines: pl.Series) -> pl.Series:
        cells = "".join(f"${{{at + 1}}}\t" for at in range(len(self.fields)))
        tabbed = lines.str.replace(_with_any_blanks(self.fields), cells).str.strip_suffix("\t")
        before, after = (each.str.replace(_OPTIONS_CELL, "").str.count_matches("\t") for each in (lines, tabbed))
        # Two tabs together are a missing cell, unless they make the line longer than the others.
        loses_no_cell = after >= before.clip(upper_bound=self.usual_tabs)
        is_odd = (~lines.str.contains(_with_tabs_only(self.fields)) | (before < self.usual_tabs)) & loses_no_cell
        lines = tabbed.zip_with(is_odd & lines.str.contains(_with_any_blanks(self.fields)), lines)
        key = _KEY if self.fields == _KARYOTYPE else _STYLE_KEY
        lines = lines.str.replace(rf"(\t{_VALUE}) +({_KEY}=\S)", "${1}\t${2}")
        return lines.str.replace(rf'(\t[^\t="#]*[^\s="#]) +((?:{_KEY}=\S*,)?{key}=\S)', "${1}\t${2}")

    def _without_comments(self, lines: pl.Series) -> pl.Series:
        if not self.fields:
            return lines.str.replace(rf"([ \t]{_VALUE}) +# [^\t]*$", "${1}")
        if self.delimiter == "\t" and not self.is_circos:
            rest = ".*" if self.comments_span_tabs else r"[^\t]*"
            lines = lines.str.replace(rf"(\s{_KEY}=\S+|\t{_VALUE}) +#{rest}\s*$", "${1}")
            return lines.str.replace(rf"\s+#+ +[^0-9\s]{rest}$| +#+ *$", "")
        lines = lines.str.replace(rf"(\s{_KEY}=\S+) +#.*", "${1}")
        kept = _HASH_CELL if self.is_circos else rf"{_HASH_CELL}|[0-9]"
        lines = lines.str.replace_all(rf"(\s)#({kept})", f"${{1}}{_KEPT_HASH}${{2}}")
        if self.fields == _INTERVAL and not self.is_circos:
            # A fourth field of one word may be a label.
            lines = lines.str.replace(r"^(\s*(?:\S+\s+){3})#(\S+)$", f"${{1}}{_KEPT_HASH}${{2}}")
        return lines.str.replace(r"\s+#.*", "").str.replace_all(_KEPT_HASH, "#", literal=True)


def _any_cell(columns: list[pl.Series], pattern: str) -> bool:
    return any(matches(column, pattern).any() for column in columns)


def _with_any_blanks(fields: tuple[str, ...]) -> str:
    return r"^[ \t]*" + r"[ \t]+".join(f"({field})" for field in fields) + r"(?: *\t| +|$)"


def _with_tabs_only(fields: tuple[str, ...]) -> str:
    return "^" + "\t".join(f" *{_BETWEEN_TABS.get(field, field)} *" for field in fields) + r"(?:\t|$)"


def leading_fields(lines: list[str]) -> tuple[str, ...]:
    """Returns the patterns of the fields that the first line and most others start with, if Circos has such rows."""
    probed = lines[:_PROBED_LINES]
    # Tabs come first, because `Chr 1` and four numbers would pass for a link.
    ways = [_with_tabs_only, _with_any_blanks] if "\t" in "".join(probed) else [_with_any_blanks]
    for way, fields in [(_with_any_blanks, _KARYOTYPE), *product(ways, _DATA_FIELDS)]:
        fits = re.compile(way(fields)).match
        if (fits(probed[0]) or re.match(_with_any_blanks(fields), probed[0])) and majority(
            bool(fits(line)) for line in probed
        ):
            return fields
    return ()


def find_stray_blanks(
    lines: list[str], fields: tuple[str, ...], delimiter: str, request: Request
) -> StrayBlanks | None:
    """`lines` are the first rows, and `fields` their leading fields. Returns None if cells are taken as they are."""
    has_circos_format = bool(_CIRCOS_FORMATS.match(request.format or ""))
    is_circos = has_circos_format and bool(request.delimiter)
    only_tabs = bool(request.delimiter) and delimiter == "\t"
    if delimiter not in ("\t", WHITESPACE) or (only_tabs and not is_circos):
        return None
    # The first line may be a header, which Circos skips as a row on an unknown chromosome.
    fields = fields or (_INTERVAL if is_circos else ())
    usual = most_common(re.sub(_OPTIONS_CELL, "", line).count("\t") for line in lines[:_PROBED_LINES])
    return StrayBlanks(fields, delimiter, usual, not only_tabs, is_circos and not only_tabs, has_circos_format)
