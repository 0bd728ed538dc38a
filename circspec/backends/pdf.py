"""Writes the IR as a vector PDF with embedded fonts, using Typst's svg2pdf."""

import io
from typing import Any

import svg2pdf_py
from pypdf import PdfReader, PdfWriter

from circspec.backends.fonts import FAMILY, font_files, needs_system_fonts
from circspec.backends.svg import SvgOptions, write_svg
from circspec.ir import Scene


def write_pdf(scene: Scene) -> bytes:
    # svg2pdf takes a px for a point, so the size is specified in points.
    svg = write_svg(scene, SvgOptions(FAMILY, scale=72 / 96)).decode()
    database = svg2pdf_py.FontDatabase()
    with font_files(scene) as fonts:
        for font in fonts:
            database.load_font_file(font)
        if needs_system_fonts(scene):
            database.load_system_fonts()
        return _in_fixed_order(svg2pdf_py.svg_to_pdf(svg, database), scene.title)


def _in_fixed_order(pdf: bytes, title: str) -> bytes:
    """svg2pdf numbers its objects in a hash map's order. Copying them by sorted keys makes the bytes repeatable."""
    page = PdfReader(io.BytesIO(pdf)).pages[0]
    pending: list[Any] = [page]
    seen = set()
    while pending:
        own = pending.pop().get_object()
        if id(own) not in seen and isinstance(own, dict):
            for key in sorted(own):
                dict.__setitem__(own, key, dict.pop(own, key))
        if id(own) not in seen and isinstance(own, dict | list):
            pending += own.values() if isinstance(own, dict) else own
        seen.add(id(own))
    writer = PdfWriter()
    writer.pdf_header = "%PDF-1.7"
    writer.add_page(page)
    writer.metadata = {"/Title": title, "/Producer": "circspec"}
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()
