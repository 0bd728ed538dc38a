"""`extends`: a spec laid over the ones that it starts from."""

import os
from pathlib import Path

from circspec.common.records import replace
from circspec.diagnostics import Diagnostic
from circspec.spec.loader import DuplicateKeysError, load_file
from circspec.spec.nodes import Node

MAX_DEPTH = 20
MAX_FILES = 200

# Keys that rule each other out: a spec that gives one sets aside the others that it inherits.
_RIVALS = ({"genome", "karyotype", "sectors"}, {"field", "expr"}, {"range", "scheme"}, {"major", "at"})


class Lineage:
    """Loads specs, and keeps their paths and the faults that did not stop them being read."""

    def __init__(self, used: list[Path]) -> None:
        self.used = used
        self.faults: list[Diagnostic] = []
        self._loaded = 0

    def load(self, path: Path, children: tuple[str, ...] = ()) -> Node:
        self.used.append(path)
        self._loaded += 1
        try:
            root = load_file(path)
        except DuplicateKeysError as fault:
            root = fault.root
            self.faults += fault.diagnostics
        return self.extended(root, (*children, os.path.realpath(path)))

    def extended(self, root: Node, chain: tuple[str, ...] = ()) -> Node:
        if not root.has("extends"):
            return root
        specified = root / "extends"
        merged = replace(root, value={})
        for parent in specified.value if isinstance(specified.value, list) else [specified]:
            merged = overlaid(merged, self._parent(parent, chain), top=True)
        return overlaid(merged, root.without("extends"), top=True)

    def _parent(self, name: Node, chain: tuple[str, ...]) -> Node:
        if not isinstance(name.value, str) or "\0" in name.value:
            raise name.error("bad_value", "'extends' takes the path of a spec, or a list of them", "name a file")
        path = Path(os.path.normpath(name.folder / os.path.expanduser(name.value)))  # noqa: PTH111 (never raises)
        if not os.path.isfile(path):  # noqa: PTH113 (never raises)
            self.used.append(path)
            raise name.error("missing_file", f"cannot find '{path}'", "the path is relative to the spec that names it")
        if os.path.realpath(path) in chain:
            raise name.error("extends_cycle", f"'{name.value}' extends this spec in turn", "remove one 'extends'")
        if len(chain) > MAX_DEPTH or self._loaded > MAX_FILES:
            raise name.error("limit", f"'extends' goes beyond {MAX_DEPTH} levels or {MAX_FILES} files", "merge some")
        parent = self.load(path, chain)
        if not isinstance(parent.value, dict):
            raise parent.error("bad_value", "a spec is a mapping of keys", "check that 'extends' names a spec")
        return parent


def overlaid(base: Node, over: Node, top: bool = False) -> Node:
    """Mappings merge key by key, and anything else is replaced, except that top-level rules add up."""
    if not (isinstance(base.value, dict) and isinstance(over.value, dict)):
        return over
    set_aside = {key for rivals in _RIVALS if rivals & over.value.keys() for key in rivals - over.value.keys()}
    merged = {key: child for key, child in base.value.items() if key not in set_aside}
    for key, child in over.value.items():
        if top and key == "rules" and isinstance(child.value, list) and isinstance((base / key).value, list):
            child = replace(child, value=(base / key).value + child.value)
        merged[key] = overlaid(merged[key], child) if key in merged else child
    return replace(over, value=merged)
