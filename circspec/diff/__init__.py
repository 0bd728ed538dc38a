"""What differs between two SVG figures, by layer."""

from circspec.diff.changes import LayerChange
from circspec.diff.comparison import TOLERANCE, compare
from circspec.diff.difference import Difference

__all__ = ["TOLERANCE", "Difference", "LayerChange", "compare"]
