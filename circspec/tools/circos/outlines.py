"""Reads the outline of an ideogram, a band or a background."""

from circspec.tools.circos.config.settings import Settings
from circspec.tools.circos.config.units import length
from circspec.tools.circos.context import ImportContext


def outline(
    settings: Settings, context: ImportContext, color: str = "stroke_color", width: str = "stroke_thickness"
) -> tuple[str, float] | tuple[None, None]:
    """Returns the colour and the width. Circos's PNG has no outline unless both are set."""
    size = settings.read(width, length)
    if not size or not any(entry.text for entry in settings.entries(color)[-1:]):
        return None, None
    return settings.read(color, context.color_table.color) or "black", size
