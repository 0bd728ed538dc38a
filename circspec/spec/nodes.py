"""A spec as a tree of values, each with the place where it was written."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from msgspec import Struct

from circspec.common.records import replace
from circspec.diagnostics import BadValueError, CircspecError, Diagnostic, Place


class Node(Struct, frozen=True):
    """One value of a spec, with its place. `value` is a dict of nodes, a list of nodes, or a scalar."""

    value: Any
    place: Place
    folder: Path = Path()  # a path that is written here is relative to this folder
    text: str | None = None  # a scalar as it was written, so that the name `01` is not the number 1
    key_place: Place | None = None

    def __truediv__(self, step: str | int) -> "Node":
        """Returns the child at a key or index. A missing child is an empty node with its parent's place."""
        if isinstance(self.value, dict) and step in self.value:
            return self.value[step]
        if isinstance(self.value, list) and isinstance(step, int) and step < len(self.value):
            return self.value[step]
        if isinstance(step, int) and not isinstance(self.value, list):
            return self  # one item, written without its list
        return Node(None, self.place, self.folder)

    def has(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    def mappings(self) -> list["Node"]:
        """Returns the items of a list that are mappings."""
        return [item for item in self.value if isinstance(item.value, dict)] if isinstance(self.value, list) else []

    def without(self, key: str) -> "Node":
        return (
            replace(self, value={own: child for own, child in self.value.items() if own != key})
            if self.has(key)
            else self
        )

    def texts(self) -> Iterator[str]:
        """Yields every key and scalar in the tree."""
        if isinstance(self.value, dict):
            yield from self.value
        for child in (
            self.value.values() if isinstance(self.value, dict) else self.value if isinstance(self.value, list) else ()
        ):
            yield from child.texts()
        yield self.text or ""

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: child.plain() for key, child in self.value.items()}
        if isinstance(self.value, list):
            return [child.plain() for child in self.value]
        return self.value

    def fault(self, code: str, message: str, hint: str | None = None) -> Diagnostic:
        return Diagnostic("error", code, message, self.place, hint)

    def error(self, code: str, message: str, hint: str | None = None) -> CircspecError:
        return CircspecError(self.fault(code, message, hint))

    @contextmanager
    def blamed(self, code: str = "bad_value") -> Iterator[None]:
        """Reports a `BadValueError` from inside the block as an error at this node."""
        try:
            yield
        except BadValueError as fault:
            raise CircspecError(fault.at(self.place, code)) from None


def from_python(value: Any, place: Place, folder: Path) -> Node:
    """Returns the tree of a spec from Python. The place of a value is its path, such as <spec>.tracks[0].color."""
    if isinstance(value, Mapping):
        children = {str(key): from_python(child, Place(f"{place.file}.{key}"), folder) for key, child in value.items()}
        return Node(children, place, folder)
    if isinstance(value, list | tuple):
        return Node(
            [from_python(child, Place(f"{place.file}[{at}]"), folder) for at, child in enumerate(value)], place, folder
        )
    if not isinstance(value, bool | int | float | None):
        value = str(value)
    return Node(
        value, place, folder, None if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    )
