"""The `extends` key, which merges a spec with the specs that it starts from."""

import os
from pathlib import Path

from circspec.common.records import replace
from circspec.diagnostics import Diagnostic, Log
from circspec.spec.document import SECTOR_SOURCES
from circspec.spec.loader import DuplicateKeysError, load_file
from circspec.spec.nodes import Node

MAX_DEPTH = 20
MAX_FILES = 200

# Keys that exclude each other: a spec that specifies one does not inherit the others.
_EXCLUSIVE_KEYS = (set(SECTOR_SOURCES), {"field", "expr"}, {"range", "scheme"}, {"major", "at"})
_OWN_NAMES = ("params", "colors")  # their keys are the user's words, so none excludes another


class SpecLoader:
    """Loads a spec and those that it extends. It records their paths, and the errors that did not stop the loading."""

    def __init__(self, used: list[Path], log: Log) -> None:
        self.log = log
        self.used = used
        self.faults: list[Diagnostic] = []
        self._loaded = 0

    def load(self, path: Path, children: tuple[str, ...] = ()) -> Node:
        self.used.append(path)
        self._loaded += 1
        try:
            root = load_file(path, self.log)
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
            merged = merge(merged, self._parent(parent, chain), top=True)
        return merge(merged, root.without("extends"), top=True)

    def _parent(self, name: Node, chain: tuple[str, ...]) -> Node:
        if not isinstance(name.value, str) or "\0" in name.value:
            raise name.error("bad_value", "'extends' takes the path of a spec, or a list of them", "name a file")
        path = Path(os.path.normpath(name.folder / os.path.expanduser(name.value)))  # noqa: PTH111 (never raises)
        if not os.path.isfile(path):  # noqa: PTH113 (never raises)
            self.used.append(path)
            raise name.error("missing_file", f"cannot find '{path}'", "the path is relative to the spec that names it")
        if os.path.realpath(path) in chain:
            raise name.error(
                "extends_cycle", f"'{name.value}' also extends this spec, which makes a cycle", "remove one 'extends'"
            )
        if len(chain) > MAX_DEPTH or self._loaded > MAX_FILES:
            raise name.error(
                "limit", f"'extends' has more than {MAX_DEPTH} levels or {MAX_FILES} files", "merge some of the files"
            )
        parent = self.load(path, chain)
        if not isinstance(parent.value, dict):
            raise parent.error("bad_value", "a spec must be a mapping of keys", "check that 'extends' names a spec")
        return parent


def merge(base: Node, over: Node, top: bool = False, has_own_names: bool = False) -> Node:
    """Merges mappings key by key, and appends top-level rules. Any other value is replaced."""
    if not (isinstance(base.value, dict) and isinstance(over.value, dict)):
        return over
    excluded = {key for keys in _EXCLUSIVE_KEYS if keys & over.value.keys() for key in keys - over.value.keys()}
    merged = {key: child for key, child in base.value.items() if has_own_names or key not in excluded}
    for key, child in over.value.items():
        if top and key == "rules" and isinstance(child.value, list) and isinstance((base / key).value, list):
            child = replace(child, value=(base / key).value + child.value)
        earlier = merged.get(key)
        if top and key == "ideograms" and earlier:
            earlier = _without_other_sources(earlier, child)
        merged[key] = merge(earlier, child, has_own_names=top and key in _OWN_NAMES) if earlier else child
    return replace(over, value=merged)


def _without_other_sources(base: Node, own: Node) -> Node:
    """Groups that have sources of their own, and any other source of sectors, replace each other."""
    for key in SECTOR_SOURCES:
        if _groups_are_sources(own) and base.has(key):
            base = base.without(key)
        if _groups_are_sources(base) and own.has(key):
            base = base.without("groups")
    return base


def _groups_are_sources(ideograms: Node) -> bool:
    groups = (ideograms / "groups").mappings()
    return bool(groups) and not any(group.has("members") for group in groups)
