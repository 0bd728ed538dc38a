"""The drawing context of one circle."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.layout.axis import Axis
from circspec.layout.collisions import TextPlacer
from circspec.spec.style import RadialSum, Radius, radius_pixels
from circspec.style.theme import Theme

MIN_WIDTH = 0.8  # px: the narrowest that a mark is drawn, so that one base of a genome shows


class DrawContext(Struct, frozen=True):
    """The circle that is being drawn: its axis, its radius in px, its theme, and the room that its text has taken."""

    axis: Axis
    radius: float
    theme: Theme
    placer: TextPlacer
    thickness: float = 0  # of the ideogram

    def lift(self, sectors: Ints) -> Floats:
        """Returns the px by which these sectors lie further out than the circle."""
        return (self.axis.radii[sectors] - 1) * self.radius

    def at(self, measure: Radius, sectors: Ints) -> Floats:
        """Returns a specified radius in px, on each of these sectors."""
        fraction = (
            measure.share if isinstance(measure, RadialSum) else radius_pixels(measure, 1) - radius_pixels(measure, 0)
        )
        px = measure.px if isinstance(measure, RadialSum) else radius_pixels(measure, 0)
        return np.maximum(fraction * self.radius * self.axis.radii[sectors] + px, 0)


def degrees(px: Floats | float, radius: Floats | float) -> Floats:
    return np.degrees(px / np.maximum(radius, 1e-3))


def arc_px(angle: Floats | float, radius: Floats | float) -> Floats:
    return np.radians(angle) * radius
