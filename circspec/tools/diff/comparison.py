"""Reads two figures and matches their marks."""

from collections.abc import Iterator

from circspec.backends.markup import number
from circspec.diagnostics import error, listing
from circspec.tools.diff.alignment import centre_shift, panel_shifts
from circspec.tools.diff.changes import by_layer, classify_marks
from circspec.tools.diff.difference import Difference, quoted
from circspec.tools.diff.matching import Matching
from circspec.tools.diff.saved_figure import read_figure

TOLERANCE = 0.05  # px: far below what shows, and above what another machine's arithmetic can do


class Comparison:
    """Two figures with their matched marks and their difference. `names` are the files as messages show them."""

    def __init__(self, old: bytes, new: bytes, tolerance: float, names: tuple[str, str]) -> None:
        if not 0 <= tolerance < 1e9:
            raise error(
                "bad_tolerance", f"the tolerance cannot be {tolerance}", hint="give a distance in px that is 0 or more"
            )
        self.old = read_figure(old, names[0])
        self.new = self.old if new == old else read_figure(new, names[1])
        self.tolerance = tolerance
        shifts = panel_shifts(self.old, self.new)
        self.shift = next(iter(shifts.values())) if shifts else centre_shift(self.old, self.new)
        # A panel that moved in the grid is compared in its new place, so that its marks do not all count as moved.
        self._moves = {name: own - self.shift for name, own in shifts.items() if abs(own - self.shift).max() > 0.02}
        if self._moves:
            self.old = read_figure(old, names[0], self._moves)
        self.marks = classify_marks(Matching(self.old, self.new, self.shift, tolerance))
        layers = by_layer(self.marks, self.old.layers, self.new.layers)
        self.difference = Difference(tuple(self._page_changes()), tuple(layers))

    def _page_changes(self) -> Iterator[str]:
        old, new, limit = self.old, self.new, self.tolerance + 0.005
        geometry = []
        if any(abs(before - after) > limit for before, after in zip(old.size, new.size, strict=True)):
            geometry.append("size {} -> {} px".format(*(" x ".join(map(number, each.size)) for each in (old, new))))
        if abs(self.shift).max() > limit:
            geometry.append("the circle's centre moved by ({}, {}) px".format(*map(number, self.shift)))
        if geometry:
            yield "; ".join(geometry)
        moved = [name for name, shift in self._moves.items() if abs(shift).max() > limit]
        added, removed = (
            [name for name in one.panels if name not in other.panels] for one, other in ((new, old), (old, new))
        )
        for what, panels in (("added", added), ("removed", removed), ("moved", moved)):
            if panels:
                yield f"panels {what}: {listing(panels)}"
        for name in old.page | new.page:
            before, after = old.page.get(name, ""), new.page.get(name, "")
            if before != after and (name != "background opacity" or (before and after)):
                yield f"{name} {_divergence(before, after)}"
        orders = [[layer for layer in one.layers if layer in other.layers] for one, other in ((old, new), (new, old))]
        if displaced := [after for before, after in zip(*orders, strict=True) if before != after]:
            yield f"layers are drawn in another order: {listing(displaced)}"


def _divergence(old: str, new: str) -> str:
    """Shows two texts. Long texts are shown from just before their first difference."""
    shared = next(
        (at for at, (one, other) in enumerate(zip(old, new, strict=False)) if one != other), min(len(old), len(new))
    )
    skipped = shared - 20 if shared > 40 else 0
    return " -> ".join(quoted(f"...{text[skipped:]}" if skipped else text) for text in (old, new))


def compare(old: bytes, new: bytes, tolerance: float = TOLERANCE) -> Difference:
    """Returns the differences larger than `tolerance` px. An unreadable SVG figure raises `CircspecError`."""
    return Comparison(old, new, tolerance, ("the old figure", "the new figure")).difference
