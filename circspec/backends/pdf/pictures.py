"""Embeds the pictures of image tracks. A JPEG is kept as it is, and an SVG is painted first."""

import io
import zlib

import numpy as np
from PIL import Image, ImageOps

from circspec.backends.pdf.inks import Inks
from circspec.backends.pdf.objects import UNITS_PER_PX, Objects
from circspec.backends.typesetting.font_files import built_in
from circspec.diagnostics import Log
from circspec.ir import Images

_MOST_PAINTED = 4000  # pixels along a side of an SVG picture
_SPACES = {"L": "DeviceGray", "RGB": "DeviceRGB"}
_ORIENTATION = 0x0112  # EXIF's tag for a photograph that is stored on its side


class PictureWriter:
    def __init__(self, objects: Objects, inks: Inks, pixel: float, log: Log) -> None:
        self._objects, self._inks, self._pixel, self._log = objects, inks, pixel, log

    def content(self, batch: Images) -> bytes:
        try:
            name = self._objects.name("XObject", self._embed(batch))
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
            hint = "save the picture again as PNG, JPEG or SVG, and scale it down if it is very large"
            self._log.warn("bad_picture", "a picture in an image track cannot be read, so it is left out", hint=hint)
            return b""
        turn = np.exp(1j * np.radians(batch.rotation))
        right, up = batch.width * turn, -1j * batch.height * turn
        corner = batch.x + 1j * batch.y - (right + up) / 2
        matrices = np.column_stack([part for own in (right, up, corner) for part in (own.real, own.imag)])
        rows = zip(np.rint(matrices * UNITS_PER_PX).astype(np.int64).tolist(), batch.opacity.tolist(), strict=True)
        return "".join(
            f"q {self._inks.opacity(opacity)} {' '.join(map(str, matrix))} cm {name} Do Q\n" for matrix, opacity in rows
        ).encode()

    def _embed(self, batch: Images) -> str:
        data = batch.data
        if batch.media_type == "image/svg+xml":
            longest = max(batch.width.max(), batch.height.max()) / self._pixel
            data = _painted(data, int(np.clip(np.ceil(longest), 1, _MOST_PAINTED)))
        picture: Image.Image = Image.open(io.BytesIO(data))
        if picture.format == "JPEG" and picture.mode in _SPACES and picture.getexif().get(_ORIENTATION, 1) == 1:
            return self._objects.add_stream(data, f"{_entries(picture)}/Filter/DCTDecode")
        if picture.mode.startswith("I"):  # 16 bits of grey, which Pillow would clip
            picture = Image.fromarray((np.asarray(picture) >> 8).astype(np.uint8))
        picture = ImageOps.exif_transpose(picture).convert("RGBA")
        alpha = picture.getchannel("A")
        mask = "" if alpha.getextrema() == (255, 255) else f"/SMask {self._add_pixels(alpha)}"
        return self._add_pixels(picture.convert("RGB"), mask)

    def _add_pixels(self, picture: Image.Image, entries: str = "") -> str:
        return self._objects.add_stream(
            zlib.compress(picture.tobytes()), f"{_entries(picture)}{entries}/Filter/FlateDecode"
        )


def _entries(picture: Image.Image) -> str:
    size = f"/Width {picture.width}/Height {picture.height}"
    return f"/Type/XObject/Subtype/Image{size}/ColorSpace/{_SPACES[picture.mode]}/BitsPerComponent 8"


def _painted(svg: bytes, side: int) -> bytes:
    import resvg_py

    return resvg_py.svg_to_bytes(
        svg.decode(),
        width=side,
        height=side,
        dpi=96,
        font_files=[str(built_in(italic).path) for italic in (False, True)],
        font_family="Arimo",
        sans_serif_family="Arimo",
        serif_family="Arimo",
        skip_system_fonts=b"&#" not in svg,  # lxml writes every character beyond ASCII as its number
    )
