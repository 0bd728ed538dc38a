"""Writes the IR as PNG: PDFium paints the PDF."""

import struct
import threading
import zlib

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray

from circspec.backends.pdf import write_pdf
from circspec.diagnostics import Log, error
from circspec.ir import Scene

MAX_PIXELS = 250_000_000
_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGBA = 6
_ROWS_AT_ONCE = 256
_PDFIUM_LOCK = threading.Lock()  # it must not run in two threads at once


def write_png(scene: Scene, dpi: float, log: Log) -> bytes:
    if not 1 <= dpi <= 1e6:
        raise error("bad_value", f"{dpi} is not a valid resolution", hint="journals ask for 300 to 1200 dpi")
    width, height = (max(px * dpi / 96, 1) for px in (scene.page.width, scene.page.height))
    if (pixels := width * height) > MAX_PIXELS:
        hint = (
            f"the limit is {MAX_PIXELS:,}; lower the dpi to {int(dpi * (MAX_PIXELS / pixels) ** 0.5)}, or write a PDF"
        )
        raise error("limit", f"at {dpi:g} dpi the picture has {pixels:,.0f} pixels", hint=hint)
    return _encoded(_painted(write_pdf(scene, log, pixel=96 / dpi), round(width), round(height)), dpi)


def _painted(pdf: bytes, width: int, height: int) -> NDArray[np.uint8]:
    raw = pdfium.raw
    with _PDFIUM_LOCK, pdfium.PdfDocument(pdf) as document:
        bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGRA, rev_byteorder=True)
        raw.FPDF_RenderPageBitmap(bitmap, document[0], 0, 0, width, height, 0, raw.FPDF_REVERSE_BYTE_ORDER)
        return bitmap.to_numpy()


def _encoded(pixels: NDArray[np.uint8], dpi: float) -> bytes:
    height, width, _ = pixels.shape
    rows, packer, parts = pixels.reshape(height, -1), zlib.compressobj(3), []
    for first in range(0, height, _ROWS_AT_ONCE):
        own = rows[first : first + _ROWS_AT_ONCE]
        # Each row starts with its filter. None of them makes a figure of flat colours smaller.
        parts.append(packer.compress(np.hstack([np.zeros((len(own), 1), np.uint8), own]).data))
    per_metre = round(dpi / 0.0254)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, _RGBA, 0, 0, 0),
        b"pHYs": struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT": b"".join([*parts, packer.flush()]),
        b"IEND": b"",
    }
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(data, zlib.crc32(kind)))
        for kind, data in chunks.items()
    )
