"""Reads Newick trees, without recursion so that a tree may have any depth."""

import re
from collections.abc import Iterator

import polars as pl
from msgspec import Struct

from circspec.diagnostics import CircspecError, Log, error
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import refuse_duplicate_names
from circspec.formats.table import LINE, WEIGHT, Request, Sequence, Table
from circspec.formats.text.number_formats import NUMBER

_TOKEN = re.compile(
    r"""(?P<blank>\s+|\A\#.*)
      | (?P<comment>\[[^\]]*\])
      | (?P<quoted>'(?:[^']|'')*'|"[^"]*")
      | (?P<length>:\s*(?:\[[^\]]*\]\s*)?(?P<number>[^\s(),:;\[]*))
      | (?P<mark>[(),;])
      | (?P<word>[^\s(),:;\['"][^(),:;\[\n]*)
      | (?P<stray>.)""",
    re.VERBOSE,
)
_NUMBER = re.compile(NUMBER)
# IQ-TREE writes several tests as 87.5/100, the bootstrap last.
_SUPPORT_LABEL = re.compile(rf"(?:(?:{NUMBER})?/)*({NUMBER})")
# RAxML's [100], NHX's B=100, and the posterior of BEAST and MrBayes.
_SUPPORT_COMMENT = re.compile(rf"(?:^\[|[&:,](?:B|posterior|prob|support|bootstrap)=)({NUMBER})[\]:,]")
_SCHEMA = {"name": pl.String, "parent": pl.Int64, "length": pl.Float64, "support": pl.Float64, "leaf": pl.Boolean}


class _Node(Struct):
    parent: int | None
    line: int
    name: str | None = None
    length: float | None = None
    support: float | None = None
    leaf: bool = True


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text.decode()
        self.tokens = self._tokens()
        self.line, self.offset = 1, 0
        self.nodes = [_Node(None, 1)]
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
        breaks = 0
        for token in _TOKEN.finditer(self.text):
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
        self.nodes.append(_Node(parent, self.line))

    def _describe(self, node: _Node, token: re.Match[str]) -> None:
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
            self._label(node, text[1:-1].replace("''", "'") if token.lastgroup == "quoted" else text.strip())

    def _label(self, node: _Node, label: str) -> None:
        if node.name is not None or node.length is not None:
            raise self._fail(f"expected a comma or a bracket before '{label[:40]}'")
        node.name, node.line = label or None, self.line
        if not node.leaf and (support := _SUPPORT_LABEL.fullmatch(label)):
            node.support = float(support[1])

    def _fail(self, message: str) -> CircspecError:
        place = self.source.place(self.line, self.offset - self.text.rfind("\n", 0, self.offset))
        return error("bad_data", message, place, "put single quotes around a label that contains ( ) [ ] , : or ;")


def _read(source: Source, request: Request, log: Log) -> Table:
    parser = _Parser(source)
    parser.parse()
    if any(token.lastgroup != "comment" and token[0] != ";" for token in parser.tokens):
        message = "the file continues after its first tree, but only the first tree is read"
        log.warn("several_trees", message, source.place(parser.line), "save the tree to draw in a separate file")
    nodes = pl.DataFrame({key: [getattr(node, key) for node in parser.nodes] for key in _SCHEMA}, _SCHEMA).with_columns(
        pl.Series(LINE, [node.line for node in parser.nodes], pl.UInt32)
    )
    leaves = nodes.filter("leaf").select(
        "name", "length", LINE, chrom="name", start=pl.lit(0, pl.Int64), end=pl.lit(1, pl.Int64)
    )
    if leaves["name"].has_nulls():
        place = source.place(leaves.filter(pl.col("name").is_null())[LINE][0])
        raise error("bad_data", "a leaf has no name", place, "name every leaf, and look for two commas in a row")
    if request.shape != "records":
        refuse_duplicate_names(source, leaves, "leaf")
    # A tree's records are its leaves.
    rows = nodes.with_columns(pl.col("leaf").cast(pl.Int64).alias(WEIGHT)) if request.shape == "tree" else leaves
    return Table(rows, tuple(Sequence(name, 1) for name in leaves["name"]))


def _recognises(source: Source) -> bool:
    start = "\n".join(source.head)[:65536]
    opens = re.match(r"(?:#.*\n)?\s*(?:\[[^\]]*\]\s*)*\(", start)
    # A table's title may start with a bracket too.
    return bool(opens and re.search(r"\(\s*\(|:\s*[0-9]|;\s*$", start))


NEWICK = Format(
    name="newick",
    summary="A phylogenetic tree. Each leaf is a sector from 0 to 1. Only the first tree of a file is read",
    endings=(".nwk", ".newick", ".nw", ".nhx", ".tree", ".tre", ".treefile", ".contree", ".dnd"),
    shapes=("sectors", "tree"),
    coordinates="none",
    columns="`name`, `length` (of the branch). As a tree also `parent`, `leaf` and `support` (the last of `87.5/100`)",
    recognises=_recognises,
    read=_read,
    aliases=("nwk",),
)
