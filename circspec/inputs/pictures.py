"""Pictures to embed: their kind and size, and for SVG a copy that runs nothing and loads nothing."""

import re
import struct
from contextlib import suppress
from pathlib import Path

from msgspec import Struct

from circspec.diagnostics import BadValueError
from circspec.spec.option_types import pixels

MAX_BYTES = 7_000_000  # as base64 it must stay under libxml2's limit on an attribute
ENDINGS = (".png", ".jpg", ".jpeg", ".svg")

_SVG = "{http://www.w3.org/2000/svg}"
_ACTIVE = {"script", "foreignObject", "animate", "animateMotion", "animateTransform", "set", "handler", "discard"}
_OWN_ADDRESS = re.compile(r"#|data:image/(png|jpeg|gif);")
_LOADS = re.compile(
    r"""@import|\\|(image-set|src)\s*\(|url\s*\((?!\s*["']?(#|data:(image/(png|jpeg|gif)|font/)))""", re.IGNORECASE
)


class Picture(Struct, frozen=True):
    """A picture that is ready to embed."""

    data: bytes
    media_type: str
    aspect: float  # width over height


def read_picture(path: Path) -> Picture:
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise BadValueError(f"{path.name} is larger than {MAX_BYTES:,} bytes", "scale the picture down")
    with suppress(struct.error, ZeroDivisionError):
        if data.startswith(b"\x89PNG") and b"IEND" in data:
            width, height = struct.unpack_from(">II", data, 16)
            return Picture(data, "image/png", max(width, 1) / height)
        if data.startswith(b"\xff\xd8") and b"\xff\xd9" in data:
            return Picture(data, "image/jpeg", _jpeg_aspect(data))
        if picture := _inert_svg(data):
            return picture
    raise BadValueError(
        f"{path.name} is not a complete PNG, JPEG or SVG picture", "save it again in one of these formats"
    )


def _jpeg_aspect(data: bytes) -> float:
    at = 2
    while True:
        _, marker, length = struct.unpack_from(">BBH", data, at)
        if 0xC0 <= marker <= 0xCF and marker not in (0xC4, 0xC8, 0xCC):
            height, width = struct.unpack_from(">HH", data, at + 5)
            return max(width, 1) / height
        at += 1 if marker == 0xFF else 2 + length


def _inert_svg(data: bytes) -> Picture | None:
    from lxml import etree

    parser = etree.XMLParser(resolve_entities="internal", no_network=True, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError:
        return None
    if root.tag != f"{_SVG}svg":
        return None
    for element in list(root.iterdescendants()):
        name = str(element.tag).removeprefix(_SVG)
        if (
            name in _ACTIVE
            or not str(element.tag).startswith(_SVG)
            or (name == "style" and _LOADS.search("".join(element.itertext())))
        ):
            element.getparent().remove(element)
    for element in root.iter():
        for key, value in element.attrib.items():
            name = key.rpartition("}")[2].lower()
            if (
                name.startswith("on")
                or name == "base"
                or _LOADS.search(value)
                or (name == "href" and not _OWN_ADDRESS.match(value))
            ):
                del element.attrib[key]
    width = height = 100.0
    with suppress(ValueError):
        width, height = (pixels(root.get(key, "")) for key in ("width", "height"))
    with suppress(ValueError):
        _, _, width, height = map(float, re.split(r"[\s,]+", root.get("viewBox", "").strip()))
    if not root.get("viewBox"):
        root.set("viewBox", f"0 0 {width:g} {height:g}")
    return (
        Picture(etree.tostring(root), "image/svg+xml", width / height) if 0 < width < 1e9 and 0 < height < 1e9 else None
    )
