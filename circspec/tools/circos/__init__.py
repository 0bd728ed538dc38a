"""A Circos configuration as a spec that draws the same figure from the same data files."""

from circspec.tools.circos.translation import Translation, translate

__all__ = ["Translation", "translate"]
