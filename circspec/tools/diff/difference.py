"""The result of a comparison, and its summary as text."""

from collections.abc import Iterator
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from circspec.diagnostics import counted, listing, printable
from circspec.tools.diff.changes import LayerChange

_LONGEST_TEXT = 60


class Difference(Struct, frozen=True):
    """The differences between two figures. It is false when there are none, and its `str` is the summary."""

    page: tuple[str, ...] = ()  # each change to the page as a whole, in words
    layers: tuple[LayerChange, ...] = ()  # those that changed

    def __bool__(self) -> bool:
        return bool(self.page or self.layers)

    def __str__(self) -> str:
        lines = [f"page: {change}" for change in self.page]
        lines += [line for layer in self.layers for line in _lines(layer)]
        return "\n".join(map(printable, lines)) or "no difference"

    def as_json(self) -> dict[str, Any]:
        return {"same": not self, "page": list(self.page), "layers": [asdict(layer) for layer in self.layers]}


def quoted(text: str) -> str:
    return f'"{_short(text)}"'


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 3]}..."


def _lines(layer: LayerChange) -> Iterator[str]:
    if layer.status != "changed":
        yield f"{layer.id}: layer {layer.status}, with {counted(layer.added + layer.removed, 'mark')}"
    else:
        counts = (
            (layer.added, "added"),
            (layer.removed, "removed"),
            (layer.moved, f"moved (by up to {layer.distance:g} px)" if layer.distance else "moved"),
            (layer.restyled, "restyled"),
            (layer.reworded, "with changed text"),
            (layer.restacked, "drawn in another order"),
        )
        yield f"{layer.id}: " + ", ".join(f"{count:,} {what}" for count, what in counts if count)
    yield from (f"  {name}: {_short(old)} -> {_short(new)}" for name, old, new in layer.styles)
    texts = {
        "changed": [
            f"{quoted(old)} -> {quoted(new)}" for old, new in layer.texts if old is not None and new is not None
        ],
        "removed": [quoted(old or "") for old, new in layer.texts if new is None],
        "added": [quoted(new or "") for old, new in layer.texts if old is None],
    }
    yield from (f"  text {what}: {listing(dict.fromkeys(listed))}" for what, listed in texts.items() if listed)
