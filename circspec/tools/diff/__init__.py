"""Finds the differences between two SVG figures, for each layer."""

from circspec.tools.diff.changes import LayerChange
from circspec.tools.diff.comparison import TOLERANCE, compare
from circspec.tools.diff.difference import Difference

__all__ = ["TOLERANCE", "Difference", "LayerChange", "compare"]
