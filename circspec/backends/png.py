"""Writes the IR as PNG: PDFium paints the PDF."""

import struct
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray

from circspec.backends.pdf import write_pdf
from circspec.diagnostics import Log, error
from circspec.ir import Scene

MAX_PIXELS = 250_000_000
_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGBA = 6
_ROWS_AT_ONCE = 128
_ZLIB_HEADER, _LAST_BLOCK, _ADLER_MODULUS = b"\x78\x5e", b"\x03\x00", 65521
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
    pdf, is_opaque = write_pdf(scene, log, pixel=96 / dpi), scene.background & 0xFF == 0xFF
    return _encoded(_painted(pdf, round(width), round(height), is_opaque), dpi)


def _painted(pdf: bytes, width: int, height: int, is_opaque: bool) -> NDArray[np.uint8]:
    raw = pdfium.raw
    with _PDFIUM_LOCK, pdfium.PdfDocument(pdf) as document:
        # Painting is quicker if the fourth byte of a pixel, its opacity, is left as it is.
        kind = raw.FPDFBitmap_BGRx if is_opaque else raw.FPDFBitmap_BGRA
        bitmap = pdfium.PdfBitmap.new_native(width, height, kind, rev_byteorder=True)
        if is_opaque:
            bitmap.to_numpy().fill(0xFF)
        raw.FPDF_RenderPageBitmap(bitmap, document[0], 0, 0, width, height, 0, raw.FPDF_REVERSE_BYTE_ORDER)
        return bitmap.to_numpy()


def _encoded(pixels: NDArray[np.uint8], dpi: float) -> bytes:
    height, width, _ = pixels.shape
    per_metre = round(dpi / 0.0254)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, _RGBA, 0, 0, 0),
        b"pHYs": struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT": _compressed(pixels.reshape(height, -1)),
        b"IEND": b"",
    }
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(data, zlib.crc32(kind)))
        for kind, data in chunks.items()
    )


def _compressed(rows: NDArray[np.uint8]) -> bytes:
    """Compresses bands of rows in several threads, and joins them as one zlib stream."""
    with ThreadPoolExecutor(4) as pool:
        bands = list(pool.map(_band, np.split(rows, range(_ROWS_AT_ONCE, len(rows), _ROWS_AT_ONCE))))
    # The stream's Adler-32 checksum is a sum of the bytes and a sum of those sums.
    low, high = 1, 0
    for _, checksum, size in bands:
        low, high = low + (checksum & 0xFFFF) - 1, high + (checksum >> 16) + size * (low - 1)
    total = struct.pack(">HH", high % _ADLER_MODULUS, low % _ADLER_MODULUS)
    return b"".join([_ZLIB_HEADER, *(data for data, _, _ in bands), _LAST_BLOCK, total])


def _band(rows: NDArray[np.uint8]) -> tuple[bytes, int, int]:
    """Returns the rows' deflate blocks, and the checksum and size of what is in them."""
    # Each row starts with its filter, which is none: no filter makes a figure of flat colours smaller.
    plain = np.hstack([np.zeros((len(rows), 1), np.uint8), rows]).data
    packer = zlib.compressobj(3, wbits=-zlib.MAX_WBITS)
    return packer.compress(plain) + packer.flush(zlib.Z_SYNC_FLUSH), zlib.adler32(plain), plain.nbytes
