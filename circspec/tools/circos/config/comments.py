"""Picks out the author's comments in a configuration, and leaves the lines that are only commented out."""

import re

from msgspec import Struct, field

_SETTING = re.compile(r"[\w*]+\s*=|<<\s*include")
_OPEN, _CLOSE = re.compile(r"<\s*\w[^<>]*>\s*(?:#.*)?"), re.compile(r"<\s*/[^<>]*>\s*(?:#.*)?")
_FILE_NAME = re.compile(r"\S+\.conf")
_ABOUT_STOCK_FILES = re.compile(r"(?i)Circos distribution|remaining content is standard")


class Comments(Struct, frozen=True):
    """The comments on one setting or tag."""

    above: tuple[str, ...] = ()
    beside: str = ""

    @property
    def lines(self) -> list[str]:
        return [*self.above, *filter(None, [self.beside])]


class CommentReader(Struct):
    """Collects the comment lines of one file until the statement that they stand above."""

    earlier: list[str] = field(default_factory=list)  # the paragraphs that an empty line has ended
    paragraph: list[str] = field(default_factory=list)
    unused_blocks: int = 0  # how many commented-out blocks are open
    ends_unused: bool = False  # the paragraph's last line is a commented-out setting

    def add(self, line: str) -> None:
        """Takes a line that has no statement."""
        text = prose(line)
        if not line.strip():
            self._end_paragraph()
        elif _OPEN.fullmatch(text):
            # What stands above a commented-out block is about that block.
            self.earlier, self.paragraph, self.unused_blocks = [], [], self.unused_blocks + 1
        elif _CLOSE.fullmatch(text):
            self.unused_blocks = max(self.unused_blocks - 1, 0)
        elif _SETTING.match(text):
            self.ends_unused = True
        elif text and not self.unused_blocks and not _FILE_NAME.fullmatch(text):
            self.paragraph.append(text)
            self.ends_unused = False

    def take_earlier(self) -> list[str]:
        earlier, self.earlier = self.earlier, []
        return earlier

    def take(self, beside: str) -> Comments:
        """Returns the comments on the next statement. `beside` is the rest of its line."""
        self.ends_unused, self.unused_blocks = False, 0
        self._end_paragraph()
        text = prose(beside)
        # A value beside a setting is an earlier one.
        is_unused = _SETTING.match(text) or re.fullmatch(r"[-+.\d]+[rpub]?", text)
        return Comments(tuple(self.take_earlier()), "" if is_unused else text)

    def _end_paragraph(self) -> None:
        if not self.ends_unused and not _ABOUT_STOCK_FILES.search(" ".join(self.paragraph)):
            self.earlier += self.paragraph
        self.paragraph, self.ends_unused = [], False


def prose(comment: str) -> str:
    """Returns a comment without the marks around it. A line of marks alone gives nothing."""
    text = re.sub(r"^(?:/\*|[#*\s]|[-=_~]{3,})+", "", comment[:2000]).removesuffix("*/").rstrip("#* \t")
    text = text.rstrip("-=_~ ") if text.endswith(("---", "===", "___", "~~~")) else text
    return text if any(char.isalnum() for char in text) else ""
