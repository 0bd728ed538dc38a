"""Reads the first tree of a phyloXML file.

It is read as a stream of tags, which gives line numbers and allows any depth. Biopython's parser recurses once for
each level of the tree.
"""

import re
from contextlib import suppress

from circspec.diagnostics import Log, Place, error
from circspec.formats.format import Format
from circspec.formats.io.markup import refuse_entities
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.text.cells import TRUNCATED_HINT
from circspec.formats.text.number_formats import NUMBER
from circspec.formats.trees.nodes import FIELDS, TreeNode, support_in, tree_table, warn_of_second_tree

# The elements that can name a clade, each with its parent, best first.
_NAMES = (
    ("clade", "name"),
    ("taxonomy", "scientific_name"),
    ("sequence", "name"),
    ("taxonomy", "code"),
    ("taxonomy", "common_name"),
    ("sequence", "symbol"),
    ("sequence", "accession"),
    ("taxonomy", "id"),
    ("clade", "node_id"),
)


class _SecondTreeError(Exception):
    """Stops the parser."""


class _Parser:
    def __init__(self, source: Source) -> None:
        from xml.parsers import expat

        self.source = source
        self.expat = expat.ParserCreate()
        self.expat.StartElementHandler, self.expat.EndElementHandler = self._open, self._close
        self.expat.SkippedEntityHandler = self._refuse_entity
        self.texts: list[str] = []
        self.expat.CharacterDataHandler = self.texts.append
        self.path = ["", ""]  # the open elements
        self.nodes: list[TreeNode] = []
        self.names: list[dict[tuple[str, str], str]] = []  # for each node, the elements of `_NAMES` that it has
        self.current: int | None = None
        self.is_bootstrap = False

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self.texts.clear()
        if tag == "clade":
            if self.current is None and self.nodes:
                raise _SecondTreeError
            if self.current is not None:
                self.nodes[self.current].leaf = False
            length = self._number(attributes.get("branch_length", ""), "a branch length")
            self.nodes.append(TreeNode(self.current, self.expat.CurrentLineNumber, length=length))
            self.names.append({})
            self.current = len(self.nodes) - 1
        elif tag == "confidence":
            self.is_bootstrap = "bootstrap" in attributes.get("type", "").lower()
        self.path.append(tag)

    def _close(self, _: str) -> None:
        tag = self.path.pop()
        if self.current is None:
            return
        node, element, text = self.nodes[self.current], (self.path[-1], tag), " ".join("".join(self.texts).split())
        self.texts.clear()
        if tag == "clade":
            self.current = node.parent
        elif element == ("clade", "branch_length"):
            node.length = self._number(text, "a branch length")
        elif element == ("clade", "confidence") and (node.support is None or self.is_bootstrap):
            node.support = self._number(text, "a support value")
        elif element in _NAMES and "clade" in self.path[-2:] and text:
            self.names[self.current].setdefault(element, text)

    def _refuse_entity(self, name: str, _: object) -> None:
        """Expat would leave out an entity that only a DTD in another file could declare."""
        place = self.source.place(self.expat.CurrentLineNumber)
        raise error("bad_data", f"XML entities such as &{name}; are not read", place, "write its text in its place")

    def _number(self, text: str, what: str) -> float | None:
        text = text.strip()
        if text and not re.fullmatch(NUMBER, text):
            place = self.source.place(self.expat.CurrentLineNumber)
            raise error("bad_data", f"expected {what}, found '{text[:40]}'", place, "write a number such as 0.25")
        return float(text) if text else None


def _name_nodes(nodes: list[TreeNode], names: list[dict[tuple[str, str], str]]) -> None:
    """Leaves with no name take one that tells them apart: the species in a species tree, and else the sequence."""
    unnamed = [own for node, own in zip(nodes, names, strict=True) if node.leaf and _NAMES[0] not in own]
    distinct = [key for key in _NAMES if len({own[key] for own in unnamed if key in own}) == len(unnamed)]
    for node, own in zip(nodes, names, strict=True):
        node.name = next((own[key] for key in (_NAMES[0], *distinct, *_NAMES) if key in own), None)
        if node.leaf:
            node.support = None
        elif node.support is None:
            node.support = support_in(own.get(_NAMES[0], ""))


def _text(source: Source) -> str:
    """A file that is not UTF-8 is read in the encoding that it declares."""
    text = source.text.decode()
    declared = re.match(r"""<\?xml[^>]*encoding=["']([\w-]+)""", text)
    if source.guessed_line and declared:
        with suppress(LookupError, UnicodeError):
            text = source.data.decode(declared[1])
            source.guessed_line = None
    return text


def _read(source: Source, request: Request, log: Log) -> Table:
    from xml.parsers import expat

    text = _text(source)
    refuse_entities(source, text)
    parser = _Parser(source)
    try:
        parser.expat.Parse(text, True)
    except _SecondTreeError:
        warn_of_second_tree(source, parser.expat.CurrentLineNumber, log)
    except expat.ExpatError as fault:
        message = f"this is not valid XML: {expat.ErrorString(fault.code)}"
        hint = f"correct the tags here, and write & as &amp;; {TRUNCATED_HINT}"
        raise error("bad_data", message, source.place(fault.lineno, fault.offset + 1), hint) from None
    if not parser.nodes:
        hint = "a tree is a phylogeny element with clade elements in it; set `format` if this is not phyloXML"
        raise error("bad_data", "this phyloXML file has no tree", Place(source.name), hint)
    _name_nodes(parser.nodes, parser.names)
    return tree_table(source, request, parser.nodes, log)


def _recognises(source: Source) -> bool:
    start = "\n".join(source.head[:100]).lstrip()[:65536]
    return start.startswith("<") and re.search(r"<(?:\w+:)?phyloxml\b", start) is not None


PHYLOXML = Format(
    name="phyloxml",
    summary="The first tree of a phyloXML file. A clade with no name is named after its species or its sequence",
    endings=(".phyloxml", ".pxml"),
    shapes=("sectors", "tree"),
    coordinates="none",
    columns="as `newick`. Of several confidences, `support` is the bootstrap or else the first",
    recognises=_recognises,
    read=_read,
    fields=FIELDS,
)
