"""Leaders read back from a figure as line segments, and tested against each other and against all text."""

import numpy as np

from circspec.ir import Polylines, Texts, to_xy
from circspec.lower.text import corners
from tests.geometry.measures import assert_clean, letter_boxes


def label_groups(built):
    circles = built.build.compiled.circles
    return [f"track-{own.layer.id}.marks" for each in circles for own in each.circle.tracks if own.traits.has_leaders]


def leader_lines(built, groups=None):
    """The points of each leader, from its feature to its label."""
    batches = [batch for group in groups or label_groups(built) for batch in built.batches(group, Polylines)]
    return [
        line for each in batches for line in np.split(np.column_stack(to_xy(each.angle, each.r)), each.offsets[1:-1])
    ]


def _side(first, second, points):
    """The signed distance of points from the lines through `first` and `second`."""
    way, to = second - first, points - first
    return (way[..., 0] * to[..., 1] - way[..., 1] * to[..., 0]) / np.maximum(np.linalg.norm(way, axis=-1), 1e-9)


def _crosses(line, starts, ends):
    """Whether the line properly crosses each segment. Leaders from one point may share their first part."""
    near = (np.minimum(starts, ends) <= line.max(axis=0)).all(1) & (np.maximum(starts, ends) >= line.min(axis=0)).all(1)
    a, b, c, d = line[:-1, None], line[1:, None], starts[near], ends[near]
    sides = np.array(np.broadcast_arrays(_side(a, b, c), _side(a, b, d), _side(c, d, a), _side(c, d, b)))
    return ((sides[0] * sides[1] < 0) & (sides[2] * sides[3] < 0) & (np.abs(sides).min(axis=0) > 0.01)).any()


def _distances(points, boxes):
    """From each point to the outline of each box."""
    edges = np.roll(boxes, -1, axis=1) - boxes
    to = points[:, None, None] - boxes
    along = np.clip((to * edges).sum(-1) / (edges**2).sum(-1), 0, 1)
    return np.linalg.norm(to - along[..., None] * edges, axis=-1).min(axis=-1)


def assert_leaders_clean(built, whole=True):
    """No leader crosses another or any text. If they are `whole`, each has no gap and ends at a label."""
    assert_clean(built)
    lines, boxes = leader_lines(built), letter_boxes(built)
    middles = boxes.mean(axis=1, keepdims=True)
    # A leader may touch the margin of a box, which is clear of the letters.
    for first, second in ((0, 1), (0, 3)):
        way = (boxes[:, second] - boxes[:, first])[:, None]
        way = way / np.linalg.norm(way, axis=-1, keepdims=True)
        boxes = boxes - 0.3 * way * np.sign(((boxes - middles) * way).sum(-1, keepdims=True))
    outlines = boxes.reshape(-1, 2), np.roll(boxes, -1, axis=1).reshape(-1, 2)
    for at, line in enumerate(lines):
        assert not _crosses(line, *outlines), f"the leader to {line[-1]} crosses text"
        if others := lines[:at]:
            segments = (np.concatenate([other[part] for other in others]) for part in (slice(-1), slice(1, None)))
            assert not _crosses(line, *segments), f"the leader to {line[-1]} crosses another"
    if whole and lines:
        labels = np.concatenate(
            [corners(each) for group in label_groups(built) for each in built.batches(group, Texts)]
        )
        gaps = _distances(np.array([line[-1] for line in lines]), labels).min(axis=1)
        assert gaps.max() < 3.5, f"the leader to {lines[gaps.argmax()][-1]} ends {gaps.max():.1f} px from any label"
