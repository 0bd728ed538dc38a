"""Embeds the pictures of image tracks. A JPEG is kept as it is, and an SVG is painted first."""

import io
import zlib

import numpy as np
from PIL import Image, ImageOps

from circspec.backends.pdf.inks import Inks
from circspec.backends.pdf.objects import UNITS_PER_PX, Objects
from circspec.backends.typesetting.font_files import built_in
from circspec.diagnostics import error
from circspec.ir import Images

_MOST_PAINTED = 4000  # pixels along a side of an SVG picture
_SPACES = {"L": "DeviceGray", "RGB": "DeviceRGB"}
_ORIENTATION = 0x0112  # EXIF's tag for a photograph that is stored on its side


class PictureWriter:
    def __init__(self, objects: Objects, inks: Inks, pixel: float) -> None:
        self._objects, self._inks, self._pixel = objects, inks, pixel
        self._names: dict[tuple[bytes, int], str] = {}

    def content(self, batch: Images) -> bytes:
        longest = max(batch.width.max(), batch.height.max()) / self._pixel
        side = int(np.clip(np.ceil(longest), 1, _MOST_PAINTED)) if batch.media_type == "image/svg+xml" else 0
        if (batch.data, side) not in self._names:
            self._names[batch.data, side] = self._objects.name("XObject", self._embed(batch.data, side))
        name = self._names[batch.data, side]
        turn = np.exp(1j * np.radians(batch.rotation))
        right, up = batch.width * turn, -1j * batch.height * turn
        corner = batch.x + 1j * batch.y - (right + up) / 2
        matrices = np.column_stack([part for own in (right, up, corner) for part in (own.real, own.imag)])
        rows = zip(np.rint(matrices * UNITS_PER_PX).astype(np.int64).tolist(), batch.opacity.tolist(), strict=True)
        return "".join(
            f"q {self._inks.opacity(opacity)} {' '.join(map(str, matrix))} cm {name} Do Q\n" for matrix, opacity in rows
        ).encode()

    def _embed(self, data: bytes, svg_side: int) -> str:
        try:
            picture: Image.Image = Image.open(io.BytesIO(_painted(data, svg_side) if svg_side else data))
            if picture.format == "JPEG" and picture.mode in _SPACES and picture.getexif().get(_ORIENTATION, 1) == 1:
                return self._objects.add_stream(data, f"{_entries(picture)}/Filter/DCTDecode")
            if picture.mode.startswith("I"):  # 16 bits of grey, which Pillow would clip
                picture = Image.fromarray((np.asarray(picture) >> 8).astype(np.uint8))
            picture = ImageOps.exif_transpose(picture).convert("RGBA")
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as fault:
            hint = "save the picture again as PNG, JPEG or SVG, and scale it down if it is very large"
            raise error("bad_data", f"a picture in an image track cannot be read: {fault}", hint=hint) from fault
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
