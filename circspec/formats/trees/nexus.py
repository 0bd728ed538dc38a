"""Reads the first tree of a NEXUS file.

A tree in NEXUS is Newick, so this module only finds it and translates its names. Biopython's parser is not used
because it recurses once for each level of the tree.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from circspec.diagnostics import CircspecError, Log, Place, error
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.trees.newick import NewickParser, unquoted
from circspec.formats.trees.nodes import FIELDS, TreeNode, tree_table, warn_of_second_tree

_TOKEN = re.compile(r"""'(?:[^']|'')*+'|"[^"\n]*"|[\[;,=]|[^\s\[;,=]+""")
_BRACKET = re.compile(r"[\[\]]")
_TREE_COMMANDS = ("tree", "utree")


class _Token(NamedTuple):
    """A word or a mark, and where it is in the text."""

    text: str
    offset: int


class _Commands:
    """Steps through the words of a file's commands, without their comments."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text.decode()
        start = re.match(r"(?i)\s*#NEXUS", self.text)
        self.offset = start.end() if start else 0

    def token(self) -> _Token | None:
        while found := _TOKEN.search(self.text, self.offset):
            self.offset = found.end()
            if found[0] != "[":
                return _Token(found[0], found.start())
            self._skip_comment(found.start())
        return None

    def until(self, *marks: str) -> Iterator[_Token]:
        while (token := self.token()) and token.text not in marks:
            yield token

    def _skip_comment(self, start: int) -> None:
        depth = 0
        for bracket in _BRACKET.finditer(self.text, start):
            depth += 1 if bracket[0] == "[" else -1
            if not depth:
                self.offset = bracket.end()
                return
        raise self.fail(start, "this comment is never closed", "end it with ]")

    def line_of(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def fail(self, offset: int, message: str, hint: str) -> CircspecError:
        return error("bad_data", message, self.source.place(self.line_of(offset)), hint)


def _translation(commands: _Commands) -> dict[str, str]:
    """Reads the pairs of a TRANSLATE command."""
    entries: list[list[_Token]] = [[]]
    for token in commands.until(";"):
        if token.text == ",":
            entries.append([])
        else:
            entries[-1].append(token)
    names = {}
    for key, *words in filter(None, entries):
        # A name such as A/x=1 is several tokens that touch.
        is_one_word = all(word.offset + len(word.text) == following.offset for word, following in pairwise(words))
        if not words or not is_one_word or unquoted(key.text) in names:
            hint = "write each leaf once, as in 1 Homo_sapiens, with a comma after it and quotes around any spaces"
            raise commands.fail(key.offset, "expected a new number and one name in this TRANSLATE table", hint)
        names[unquoted(key.text)] = unquoted("".join(word.text for word in words))
    return names


def _tree(commands: _Commands, command: _Token) -> list[TreeNode]:
    list(commands.until("=", ";"))
    if commands.text[commands.offset - 1] != "=":
        raise commands.fail(command.offset, "expected = and a tree", "write it like this: tree one = (A,(B,C));")
    parser = NewickParser(commands.source, commands.text, commands.offset)
    parser.parse()
    commands.offset = parser.offset + 1
    return parser.nodes


def _name_leaves(commands: _Commands, nodes: list[TreeNode], translation: dict[str, str], taxa: list[str]) -> None:
    """A leaf is written as a key of the TRANSLATE table, as a taxon's name, or as a taxon's number."""
    leaves = [node for node in nodes if node.leaf and node.name]
    names = {str(number): name for number, name in enumerate(taxa, 1)} | {name: name for name in taxa}
    names |= {name: name for name in translation.values()} | translation
    for leaf in leaves:
        written = leaf.name or ""
        if translation and written.isdecimal() and written not in names:
            message = f"the leaf {written} is not in the TRANSLATE table"
            raise error("bad_data", message, commands.source.place(leaf.line), "add its number and name to that table")
        leaf.name = names.get(written, written)


def _read(source: Source, request: Request, log: Log) -> Table:
    commands = _Commands(source)
    block = ""
    nodes: list[TreeNode] = []
    taxa: list[str] = []
    translation: dict[str, str] = {}
    while command := commands.token():
        word = command.text.lower()
        if block == "trees" and word in _TREE_COMMANDS:
            if nodes:
                warn_of_second_tree(source, commands.line_of(command.offset), log)
                break
            nodes = _tree(commands, command)
            _name_leaves(commands, nodes, translation, taxa)
        elif block == "trees" and word == "translate":
            translation = _translation(commands)
        elif word != ";":
            rest = [token.text for token in commands.until(";")]
            if word == "begin":
                block = "".join(rest).lower()
            elif word == "taxlabels":
                taxa = list(map(unquoted, rest))
    if not nodes:
        hint = "use the file that has a TREES block; an alignment must be made into a tree first"
        raise error("bad_data", "this NEXUS file has no tree", Place(source.name), hint)
    return tree_table(source, request, nodes, log)


def _recognises(source: Source) -> bool:
    first = next(filter(str.strip, source.head), "")
    return first.lstrip().upper().startswith("#NEXUS")


NEXUS = Format(
    name="nexus",
    summary="The first tree of a NEXUS file, as BEAST, MrBayes, FigTree and TreeBASE write it, with translated names",
    endings=(".nex", ".nexus", ".nxs", ".trees"),
    shapes=("sectors", "tree"),
    coordinates="none",
    columns="as `newick`",
    recognises=_recognises,
    read=_read,
    aliases=("nex",),
    fields=FIELDS,
)
