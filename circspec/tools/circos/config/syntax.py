"""Parses a configuration and the files that it includes into a tree of blocks."""

import os
import re
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct, field

from circspec.common.encoding import decode, detect_encoding, normalize_lines, normalize_unicode
from circspec.diagnostics import Place, error, printable
from circspec.tools.circos.config.comments import CommentReader, Comments
from circspec.tools.circos.config.paths import first_file, moved_file
from circspec.tools.circos.config.stock import stock_include
from circspec.tools.circos.remarks import Remarks

MAX_BYTES = 10_000_000  # of all files together, each counted as often as it is included
MAX_INCLUDES = 10_000
MAX_DEPTH = 30  # of includes, and of blocks

_INCLUDE = re.compile(r"<<\s*include\s+(.+?)\s*>>", re.IGNORECASE)
_OPEN = re.compile(r"<\s*([^/<>\s][^<>\s]*)\s*([^<>]*?)\s*>")
_CLOSE = re.compile(r"<\s*/\s*([^<>\s]*)[^<>]*>")
_HASH = re.compile(r"(?<!\\)#")
_TRUTHS = {"yes": "1", "on": "1", "true": "1", "no": "0", "off": "0", "false": "0"}


class ConfigEntry(Struct):
    """One `key = value` line. `text` is None for `undef`, and `fault` says why its value could not be computed."""

    key: str
    text: str | None
    place: Place
    fault: str | None = None
    comments: Comments = Comments()


class Block(Struct):
    """A `<name> ... </name>` block with its entries and inner blocks. The whole configuration is a block too."""

    name: str
    place: Place
    label: str = ""  # as in <pairwise hs1 hs2>
    entries: dict[str, list[ConfigEntry]] = field(default_factory=dict)
    blocks: list["Block"] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)  # the author's, above it and beside its tags

    @classmethod
    def of(cls, settings: Mapping[str, str], place: Place) -> "Block":
        return cls("", place, entries={key: [ConfigEntry(key, text, place)] for key, text in settings.items()})

    def all(self, name: str) -> list["Block"]:
        return [block for block in self.blocks if block.name == name]

    def one(self, name: str) -> "Block":
        """Returns the last inner block with this name, or an empty block."""
        return next(reversed(self.all(name)), Block(name, self.place))


class Statement(NamedTuple):
    """A setting or a tag. One with no text has the comments that head its file."""

    text: str
    place: Place
    comments: Comments


def plain_value(text: str) -> str:
    """Returns a value without its quotes, with yes and no as 1 and 0, and with control characters replaced."""
    text = text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' and '"' not in text[1:-1] else text
    return _TRUTHS.get(text.lower(), printable(text))


class ConfigReader(Struct):
    """Reads configuration files, and records those that it read. `main` is the file that the user named."""

    main: Path
    remarks: Remarks
    files: list[Path] = field(default_factory=list)
    _bytes: int = 0
    _includes: int = 0

    def tree(self, path: Path) -> Block:
        lines = list(self._lines(path, Place(str(path)), ()))
        root = Block("", Place(str(path)))
        # Where the tags pair up, Circos closes a block with any of them, whatever its name.
        paired = sum(bool(_OPEN.fullmatch(text)) - bool(_CLOSE.fullmatch(text)) for text, _, _ in lines) == 0
        opened = [root]
        for text, place, comments in lines:
            if not text:
                root.comments += comments.above
            elif match := _CLOSE.fullmatch(text):
                opened[-1].comments += [line for line in comments.lines if not line.lower().startswith("end")]
                self._close(opened, match[1].lower(), paired, place)
            elif match := _OPEN.fullmatch(text):
                name = match[1].lower()
                if not paired and opened[-1].name == name:
                    opened.pop()
                opened[-1].blocks.append(Block(name, place, match[2].strip('"'), comments=comments.lines))
                opened.append(opened[-1].blocks[-1])
                if len(opened) > MAX_DEPTH:
                    raise error(
                        "limit", f"blocks are nested more than {MAX_DEPTH} levels deep", place, "check the closing tags"
                    )
            elif match := re.fullmatch(r"([^\s=]+)\s*=\s*(.*)", text, re.DOTALL):
                key = match[1].lower()
                entry = ConfigEntry(key, plain_value(match[2]), place, comments=comments)
                opened[-1].entries.setdefault(key, []).append(entry)
            else:
                self.remarks.warn("this line is neither a setting nor a tag", place, "write it as name = value")
        if len(opened) > 1:
            block = opened[-1]
            raise error("bad_syntax", f"<{block.name}> is never closed", block.place, f"add </{block.name}>")
        return root

    def _close(self, opened: list[Block], name: str, paired: bool, place: Place) -> None:
        names = [block.name for block in opened[1:]]
        if paired and names:
            opened.pop()
        elif name in names:
            del opened[len(names) - names[::-1].index(name) :]
        else:
            self.remarks.warn(f"no <{name}> is open here", place, "remove this tag, or open its block")

    def _lines(self, path: Path, wanted_at: Place, outer: tuple[Path, ...]) -> Iterator[Statement]:
        if path.resolve() in outer:
            raise error("include_cycle", f"{path.name} includes itself", wanted_at, "remove one of the includes")
        self._includes += 1
        if len(outer) > MAX_DEPTH or self._includes > MAX_INCLUDES:
            message = f"there are more than {MAX_INCLUDES:,} includes, or more than {MAX_DEPTH} levels of them"
            raise error("limit", message, wanted_at, "include fewer files")
        source = self._text(path, wanted_at)
        for text, place, comments in _statements(source, os.path.normpath(path), is_main=not outer):
            if not (match := _INCLUDE.fullmatch(text)):
                yield Statement(text, place, comments)
            elif found := self._find(name := match[1].strip("\"'"), path, place):
                included = self._lines(found, place, (*outer, path.resolve()))
                is_stock = stock_include(found.name) is not None
                yield from _without_boilerplate(included) if is_stock else _headed(included, comments)
            elif (settings := stock_include(Path(name).name)) is not None:
                yield from (Statement(f"{key} = {value}", place, Comments()) for key, value in settings.items())
            else:
                hint = f"the import looks in the current folder, and in and above {self.main.parent.resolve()}"
                raise error("missing_file", f"cannot find the included file '{name}'", place, hint)

    def _find(self, name: str, includer: Path, place: Place) -> Path | None:
        home = self.main.parent
        folders = [home, home / "etc", Path(), includer.parent, home / "..", Path("etc")]
        # Other projects above this one may have files with the stock names.
        folders += [] if stock_include(Path(name).name) is not None else [home / "../..", home / "../../.."]
        return first_file([folder / name for folder in folders]) or moved_file(name, home, place, self.remarks)

    def _text(self, path: Path, wanted_at: Place) -> str:
        try:
            with path.open("rb") as file:
                raw = file.read(MAX_BYTES + 1)
        except (OSError, ValueError) as fault:
            reason = getattr(fault, "strerror", None) or fault
            raise error("missing_file", f"cannot read the file: {reason}", wanted_at, "check its path") from None
        self._bytes += len(raw)
        if self._bytes > MAX_BYTES:
            hint = "check that this is a configuration and not a data file, or include fewer files"
            raise error("limit", f"the configuration is larger than {MAX_BYTES:,} bytes", wanted_at, hint)
        if path not in self.files:
            self.files.append(path)
        text = decode(raw, detect_encoding(raw))
        if "\0" in text:
            raise error(
                "bad_syntax", "this is not a text file", Place(str(path)), "give the path of a Circos configuration"
            )
        return normalize_unicode(normalize_lines(text.encode()).decode())


def _headed(statements: Iterator[Statement], heading: Comments) -> Iterator[Statement]:
    """Gives the comments on an include to the first statement of its file."""
    for text, place, comments in islice(statements, 1):
        yield Statement(text, place, Comments((*heading.lines, *comments.above), comments.beside))
    yield from statements


def _without_boilerplate(statements: Iterator[Statement]) -> Iterator[Statement]:
    """In a copy of one of Circos's own files, only a comment beside a setting is likely to be the author's."""
    return (Statement(text, place, Comments(beside=comments.beside)) for text, place, comments in statements)


def _statements(source: str, name: str, is_main: bool) -> Iterator[Statement]:
    """Yields each line apart from its comments. It joins lines that end in a backslash or form a here-document."""
    lines, reader, needs_heading = enumerate(source.split("\n"), 1), CommentReader(), is_main
    for number, line in lines:
        parts = [_uncommented(line)]
        if not parts[0] or parts[0].startswith("/*"):
            reader.add(line)
        if parts[0].startswith("/*") and "*/" not in line:
            for _, inside in lines:
                reader.add(inside)
                if "*/" in inside:
                    break
        while parts[-1].endswith("\\"):
            parts[-1:] = parts[-1][:-1], _uncommented(next(lines, (0, ""))[1])
        text = "".join(parts)
        if match := re.fullmatch(r"([^<]*=)\s*<<\s*(\w+)", text):
            body = iter(lambda: next(lines, (0, match[2]))[1].strip(), match[2])
            text = match[1] + " ".join(body)
        if text and not text.startswith("/*"):
            place = Place(name, number, text=line)
            if needs_heading:
                yield Statement("", place, Comments(tuple(reader.take_earlier())))
                needs_heading = False
            yield Statement(text, place, reader.take("".join(_HASH.split(line, maxsplit=1)[1:])))


def _uncommented(line: str) -> str:
    return _HASH.split(line, maxsplit=1)[0].replace("\\#", "#").strip()
