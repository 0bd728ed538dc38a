"""Writes the IR as PNG, using resvg."""

import struct
import zlib

import resvg_py

from circspec.backends.fonts import FAMILY, font_files, needs_system_fonts
from circspec.backends.svg import SvgOptions, write_svg
from circspec.diagnostics import error
from circspec.ir import Scene

MAX_PIXELS = 250_000_000
_HEADER_END = 33  # the signature and the IHDR chunk


def write_png(scene: Scene, dpi: float) -> bytes:
    if not 1 <= dpi <= 1e6:
        raise error("bad_value", f"{dpi} is not a valid resolution", hint="journals ask for 300 to 1200 dpi")
    pixels = max(scene.page.width * dpi / 96, 1) * max(scene.page.height * dpi / 96, 1)
    if pixels > MAX_PIXELS:
        hint = (
            f"the limit is {MAX_PIXELS:,}; lower the dpi to {int(dpi * (MAX_PIXELS / pixels) ** 0.5)}, or write a PDF"
        )
        raise error("limit", f"at {dpi:g} dpi the picture has {pixels:,.0f} pixels", hint=hint)
    svg = write_svg(scene, SvgOptions(FAMILY, scale=dpi / 96)).decode()
    with font_files(scene) as fonts:
        png = resvg_py.svg_to_bytes(
            svg,
            dpi=96,
            font_files=fonts,
            font_family=FAMILY,
            sans_serif_family=FAMILY,
            skip_system_fonts=not needs_system_fonts(scene),
        )
    per_metre = round(dpi / 0.0254)
    chunk = b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1)
    return png[:_HEADER_END] + struct.pack(">I", 9) + chunk + struct.pack(">I", zlib.crc32(chunk)) + png[_HEADER_END:]
