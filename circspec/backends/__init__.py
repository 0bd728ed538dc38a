"""Writes the geometry IR as bytes. A backend is imported only when it is used."""

from circspec.diagnostics import Log, error, listing
from circspec.ir import Scene

FORMATS = ("svg", "png", "pdf", "html")
USUAL_DPI = 300.0


def render(scene: Scene, format: str, log: Log, dpi: float = USUAL_DPI, embed_font: bool = False) -> bytes:
    if format == "svg":
        from circspec.backends.svg import SvgOptions, write_svg

        if not embed_font:
            return write_svg(scene)
        from circspec.backends.fonts import FAMILY, font_rules

        return write_svg(scene, SvgOptions(FAMILY, font_rules(scene)))
    if format == "html":
        from circspec.backends.html import write_html

        return write_html(scene)
    if format == "pdf":
        from circspec.backends.pdf import write_pdf

        return write_pdf(scene, log)
    if format == "png":
        from circspec.backends.png import write_png

        return write_png(scene, dpi, log)
    raise error("bad_output", f"unknown output format '{format}'", hint=f"the formats are {listing(FORMATS)}")
