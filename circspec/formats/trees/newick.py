"""Reads Newick trees, without recursion so that a tree may have any depth."""

import re
from collections.abc import Iterator

from circspec.diagnostics import CircspecError, Log, error
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.text.number_formats import NUMBER
from circspec.formats.trees.nodes import FIELDS, SUPPORT, TreeNode, support_in, tree_table, warn_of_second_tree

# A comment may have pairs of brackets in it.
_COMMENT = r"\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]|\[[^\]]*\]"
_TOKEN = re.compile(
    rf"""(?P<blank>\s+|\A\#.*)
      | (?P<comment>{_COMMENT})
      | (?P<quoted>'(?:[^']|'')*'|"[^"]*")
      | (?P<length>:\s*(?:(?:{_COMMENT})\s*)*+(?P<number>[^\s(),:;\[]*))
      | (?P<mark>[(),;])
      | (?P<word>[^\s(),:;\['"][^(),:;\[\n]*)
      | (?P<stray>.)""",
    re.VERBOSE,
)
_COUNTS = r"\s*\d+(?:[ \t]+\d+)?[ \t\r]*\n"  # PAML and PHYLIP start with the numbers of leaves and of trees
_NUMBER = re.compile(NUMBER)
# RAxML's [100], NHX's B=100, the posterior of BEAST and MrBayes, and the label under which FigTree keeps either.
_SUPPORT_KEYS = "B|posterior|prob|label|[Ss]upport|[Bb]ootstraps?"
_SUPPORT_COMMENT = re.compile(rf'(?:^\[|[&:,]"?(?:{_SUPPORT_KEYS})"?=)"?{SUPPORT}"?[\]:,]')


def unquoted(label: str) -> str:
    is_quoted = len(label) > 1 and label[0] == label[-1] and label[0] in "'\""
    return label[1:-1].replace("''", "'") if is_quoted else label.strip()


class NewickParser:
    """Parses the tree that starts at `offset` in the file's text."""

    def __init__(self, source: Source, text: str, offset: int = 0) -> None:
        self.source = source
        self.text = text
        self.line, self.offset = text.count("\n", 0, offset) + 1, offset  # of the last token
        self.tokens = self._tokens()
        self.nodes = [TreeNode(None, self.line)]
        self.current = 0

    def parse(self) -> None:
        """Reads the first tree into `nodes`, parents first."""
        for token in self.tokens:
            if token[0] == ";":
                break
            if token.lastgroup == "mark":
                self._move(token[0])
            else:
                self._describe(self.nodes[self.current], token)
        if self.current:
            raise self._fail("the tree ends before all its brackets are closed")

    def _tokens(self) -> Iterator[re.Match[str]]:
        breaks = self.line - 1
        for token in _TOKEN.finditer(self.text, self.offset):
            if token.lastgroup != "blank":
                self.line, self.offset = breaks + 1, token.start()
                yield token
            breaks += token[0].count("\n")

    def _move(self, mark: str) -> None:
        node = self.nodes[self.current]
        if mark == "(":
            if not node.leaf or node.name is not None or node.length is not None:
                raise self._fail("expected a comma before this bracket")
            node.leaf = False
            self._add(self.current)
        elif node.parent is None:
            raise self._fail(f"this '{mark}' is outside the brackets of the tree")
        elif mark == ",":
            self._add(node.parent)
        else:
            self.current = node.parent

    def _add(self, parent: int) -> None:
        self.current = len(self.nodes)
        self.nodes.append(TreeNode(parent, self.line))

    def _describe(self, node: TreeNode, token: re.Match[str]) -> None:
        text = token[0]
        if token.lastgroup in ("comment", "length") and not node.leaf and (support := _SUPPORT_COMMENT.search(text)):
            node.support = float(support[1])
        if token.lastgroup == "length":
            if node.length is not None or (token["number"] and not _NUMBER.fullmatch(token["number"])):
                raise self._fail(f"expected one branch length, found '{token['number'][:40]}'")
            node.length = float(token["number"]) if token["number"] else None
        elif token.lastgroup == "stray":
            raise self._fail(f"this {text} is never closed")
        elif token.lastgroup != "comment":
            self._label(node, unquoted(text))

    def _label(self, node: TreeNode, label: str) -> None:
        if node.name is not None or node.length is not None:
            raise self._fail(f"expected a comma or a bracket before '{label[:40]}'")
        node.name, node.line = label or None, self.line
        if not node.leaf and (support := support_in(label)) is not None:
            node.support = support

    def _fail(self, message: str) -> CircspecError:
        place = self.source.place(self.line, self.offset - self.text.rfind("\n", 0, self.offset))
        return error("bad_data", message, place, "put single quotes around a label that contains ( ) [ ] , : or ;")


def _read(source: Source, request: Request, log: Log) -> Table:
    text = source.text.decode()
    counts = re.match(_COUNTS, text)
    parser = NewickParser(source, text, counts.end() if counts else 0)
    parser.parse()
    if any(token.lastgroup != "comment" and token[0] != ";" for token in parser.tokens):
        warn_of_second_tree(source, parser.line, log)
    return tree_table(source, request, parser.nodes, log)


def _recognises(source: Source) -> bool:
    start = "\n".join(source.head)[:65536]
    opens = re.match(rf"(?:#.*\n|{_COUNTS})?\s*(?:\[[^\]]*\]\s*)*\(", start)
    # A table's title may start with a bracket too.
    return bool(opens and re.search(r"\(\s*\(|:\s*[0-9]|;\s*$", start))


NEWICK = Format(
    name="newick",
    summary="A phylogenetic tree. Each leaf is a sector from 0 to 1. Only the first tree of a file is read",
    endings=(".nwk", ".newick", ".nw", ".nhx", ".tree", ".tre", ".treefile", ".contree", ".dnd"),
    shapes=("sectors", "tree"),
    coordinates="none",
    columns="`name`, `length` (of the branch). As a tree also `parent`, `leaf` and `support`: the last of `87.5/100`, "
    "or a comment's `posterior`, `prob`, `bootstrap`, `label` or `B`",
    recognises=_recognises,
    read=_read,
    aliases=("nwk",),
    fields=FIELDS,
)
