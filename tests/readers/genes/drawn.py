"""Reads back what a track drew, as positions on a figure of one circular sequence."""

from circspec.ir import Paths, Texts
from tests.support import lines_of, polar


def figure(draw, tracks, length=None, **files):
    """The first file is the karyotype, unless a length is given. A position is then its angle / 360 * length."""
    name = ".".join(next(iter(files)).rsplit("_", 1))
    sectors = f"sectors: [{{name: p, length: {length}, circular: true}}]" if length else f"karyotype: {name}"
    return draw(f"ideograms: {{{sectors}, gap: 0}}\ntracks: [{tracks.replace('DATA', name)}]", **files)


def arrows(built, length):
    """The tail and the tip of each segment of the genes track, so that a minus strand goes from high to low."""
    numbers = built.marks(kind=Paths).numbers
    tails, tips = numbers[:, 3], polar(numbers[:, 5], numbers[:, 6])[0]
    return sorted(
        (round(tail / 360 * length) % length, round(tip / 360 * length) % length)
        for tail, tip in zip(tails, tips, strict=True)
    )


def labels(built, group, length):
    """Each label with its position, to the nearest 250."""
    found = (
        (text, polar(each.x[at], each.y[at])[0]) for each in built.batches(group, Texts) for text, at in lines_of(each)
    )
    return sorted((text, 250 * round(angle / 360 * length / 250)) for text, angle in found)
