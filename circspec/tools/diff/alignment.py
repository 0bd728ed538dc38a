"""Finds how far a circle's centre moved on the page, which happens when a title or a legend is added."""

import numpy as np
import polars as pl

from circspec.common.arrays import Floats, counting
from circspec.tools.diff.saved_figure import SavedFigure

_AROUND_THE_CIRCLE = ("legend", "title")
_RIGID = 0.12  # px by which rounding alone can spread the points of a layer that moved as one
_AGREED = 0.06


def panel_shifts(old: SavedFigure, new: SavedFigure) -> dict[str, Floats]:
    """Returns the shift of each panel that both figures have."""
    return {panel: centre_shift(old, new, panel) for panel in old.panels if panel in new.panels}


def centre_shift(old: SavedFigure, new: SavedFigure, panel: str | None = None) -> Floats:
    """Estimates the shift from the layers that kept their shape, because an SVG does not record its centre."""
    votes = []
    for layer in old.panels[panel] if panel else old.layers:
        if layer in new.layers and layer not in _AROUND_THE_CIRCLE:
            before, after = _points(old, layer), _points(new, layer)
            if len(before) == len(after) > 1 and np.ptp(after - before, axis=0).max() < _RIGID * 2:
                votes.append((after - before).mean(axis=0))
    resized = not np.allclose(old.size, new.size, atol=0.02, rtol=0)
    if not votes:
        return _shift_of_ideograms(old, new, f"{panel}-ideograms" if panel else "ideograms") if resized else np.zeros(2)
    shifts = np.array(votes)
    agreeing = np.abs(shifts[:, None] - shifts).max(axis=2) < _AGREED
    # On a page of the same size, one layer that moved by itself is that layer's change.
    if not resized and (len(votes) < 2 or agreeing.sum(axis=1).max() * 2 <= len(votes)):
        return np.zeros(2)
    shift = np.median(shifts[agreeing[agreeing.sum(axis=1).argmax()]], axis=0)
    return shift if np.abs(shift).max() > 1e-3 else np.zeros(2)


def _shift_of_ideograms(old: SavedFigure, new: SavedFigure, layer: str) -> Floats:
    before, after = _points(old, layer), _points(new, layer)
    if not len(before) or not len(after):
        return np.zeros(2)
    return (after.min(axis=0) + after.max(axis=0) - before.min(axis=0) - before.max(axis=0)) / 2


def _points(figure: SavedFigure, layer: str) -> Floats:
    first, count = figure.marks.select("first", "count", "layer").filter(pl.col("layer") == layer)[:, :2]
    return figure.points[np.repeat(first.to_numpy(), count.to_numpy()) + counting(count.to_numpy())]
