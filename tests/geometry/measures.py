"""Reading shapes back as angles and radii. In PLAIN a position is five times its angle, and the radius is 300."""

import numpy as np

from circspec.ir import Texts
from circspec.layout.collisions import TextPlacer
from circspec.lower.text import corners
from tests.support import PLAIN, polar

RING = "r0: 0.5, r1: 0.9"  # 150 to 270 px


def plain_with(*keys):
    """PLAIN, with more keys for its ideograms."""
    return PLAIN + "".join(f"  {key}\n" for key in keys)


def table(*columns):
    return np.column_stack(np.broadcast_arrays(*columns)).round(4).tolist()


def wedges(batch):
    return table(batch.a0, batch.a1, batch.r0, batch.r1)


def spokes(paths):
    """The angle of each radial line, and the radii of its ends."""
    return table(*polar(*paths.numbers[:, :2].T), polar(*paths.numbers[:, -2:].T)[1])


def radii(marks):
    """Of glyphs, or of the anchors of texts."""
    return polar(marks.x, marks.y)[1].round(4).tolist()


def path_ends(lines):
    """The angle and the radius at the start of each polyline, and at its end."""
    first, last = lines.offsets[:-1], lines.offsets[1:] - 1
    return table(lines.angle[first], lines.r[first], lines.angle[last], lines.r[last])


def letter_boxes(built):
    """The corners of every text. The letters of a curved word touch, so a single letter has no room beside it."""
    found = []
    for batch in (batch for group in built.scene.groups for batch in group.batches() if isinstance(batch, Texts)):
        boxes = corners(batch)
        along = boxes[:, 1] - boxes[:, 0]
        inset = np.array([len(text) == 1 for text in batch.text]) * 0.13 * batch.size / np.linalg.norm(along, axis=1)
        found.append(boxes + (along * inset[:, None])[:, None] * np.array([1, -1, -1, 1])[:, None])
    return np.concatenate(found)


def assert_clean(built):
    """No text overlaps another or leaves the page."""
    boxes = letter_boxes(built)
    placer = TextPlacer(built.scene.page)
    refused = ~placer.admit(boxes, np.arange(len(boxes)))
    assert not refused.any(), boxes[refused][:, 0]
