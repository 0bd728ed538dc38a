"""Writes the IR as a vector PDF with embedded fonts. A scene always gives the same bytes."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from circspec.backends.markup import number
from circspec.backends.pdf.hyperlinks import hyperlinks
from circspec.backends.pdf.inks import Inks
from circspec.backends.pdf.objects import UNITS_PER_PX, Objects, text_string
from circspec.backends.pdf.seams import without_seams
from circspec.backends.pdf.shapes import ShapeWriter
from circspec.backends.pdf.texts import TextWriter
from circspec.backends.typesetting.font_choice import FontChoice
from circspec.diagnostics import Log
from circspec.ir import Box, Group, Images, Point, Scene, Texts, Wedges

_POINTS_PER_PX = 72 / 96
_FINEST_PIXEL = 96 / 600  # px; a PDF is made for print at up to 600 dpi
_OVERLAP = 0.7  # px; touching cells overlap by this much, which hides their seams on a screen too
_STREAM_BYTES = 1 << 20


def write_pdf(scene: Scene, log: Log, pixel: float | None = None) -> bytes:
    """`pixel` is the size of a pixel in px, if the PDF is only written to be painted at once."""
    objects, choice = Objects(compress=pixel is None), FontChoice(scene.font)
    page = _Page(scene, objects, choice, pixel, log)
    with ThreadPoolExecutor(1) as pool:  # compresses one stream while the next is written
        streams = [pool.submit(objects.stream, data) for data in _gathered(page.content())]
        contents = " ".join(objects.add(stream.result()) for stream in streams)
    page.texts.embed_fonts()
    choice.report(log)
    pages = objects.add()
    size = " ".join(number(px * _POINTS_PER_PX, 4) for px in (scene.page.width, scene.page.height))
    own = objects.add(
        f"<</Type/Page/Parent {pages}/MediaBox[0 0 {size}]/Contents[{contents}]/Resources{objects.resources()}"
        f"/Group<</S/Transparency/CS/DeviceRGB>>/Annots[{' '.join(page.links() if pixel is None else ())}]>>"
    )
    objects.fill_in(pages, f"<</Type/Pages/Kids[{own}]/Count 1>>")
    info = objects.add(f"<</Title{text_string(scene.title)}/Producer(circspec)>>")
    return objects.file(objects.add(f"<</Type/Catalog/Pages {pages}>>"), info)


def _gathered(parts: Iterator[bytes]) -> Iterator[bytes]:
    pending = bytearray()
    for part in parts:
        pending += part
        if len(pending) >= _STREAM_BYTES:
            yield bytes(pending)
            pending.clear()
    yield bytes(pending)


class _Page:
    """Writes the content of the one page."""

    def __init__(self, scene: Scene, objects: Objects, choice: FontChoice, pixel: float | None, log: Log) -> None:
        self._scene, self._objects, self._log = scene, objects, log
        self._inks = Inks(objects, self._matrix((0, 0)))
        self._pixel = pixel or _FINEST_PIXEL
        self._overlap = 1.5 * pixel if pixel else _OVERLAP
        self._shapes = ShapeWriter(self._inks, self._pixel, thinnest=pixel or 0)
        self.texts = TextWriter(objects, self._inks, choice)

    def content(self) -> Iterator[bytes]:
        scene = self._scene
        yield f"{self._matrix((0, 0))} cm 1 j\n".encode()
        if scene.background & 0xFF:
            yield f"q {self._inks.setting(scene.background, stroking=False)} {_rectangle(scene.page)} f Q\n".encode()
        for group in scene.groups:
            yield from self._group(group, (0, 0))

    def links(self) -> Iterator[str]:
        for batch, origin in (placed for group in self._scene.groups for placed in group.placed_batches()):
            for own, url in hyperlinks(batch, self.texts) if len(batch) else ():
                box = own.moved(*origin)
                corners = " ".join([*self._in_points(box.left, box.bottom), *self._in_points(box.right, box.top)])
                action = f"<</S/URI/URI<{url.encode().hex()}>>>"
                yield self._objects.add(f"<</Type/Annot/Subtype/Link/Rect[{corners}]/Border[0 0 0]/A{action}>>")

    def _in_points(self, x: float, y: float) -> tuple[str, str]:
        page = self._scene.page
        return number((x - page.left) * _POINTS_PER_PX, 4), number((page.bottom - y) * _POINTS_PER_PX, 4)

    def _matrix(self, origin: Point) -> str:
        scale, (x, y) = _POINTS_PER_PX / UNITS_PER_PX, self._in_points(*origin)
        return f"{scale} 0 0 -{scale} {x} {y}"

    def _group(self, group: Group, outer: Point) -> Iterator[bytes]:
        origin = group.origin(outer)
        if group.offset:
            x, y = (round(px * UNITS_PER_PX) for px in group.offset)
            yield f"q 1 0 0 1 {x} {y} cm\n".encode()
            self._inks.matrix = self._matrix(origin)
        if group.clip:
            yield f"q {_rectangle(group.clip)} W n\n".encode()
        for child in group.children:
            if isinstance(child, Group):
                yield from self._group(child, origin)
            elif not len(child):
                continue
            elif isinstance(child, Texts):
                yield self.texts.content(child)
            elif isinstance(child, Images):
                yield self._picture(child)
            else:
                yield from self._shapes.content(
                    without_seams(child, self._overlap) if isinstance(child, Wedges) else child
                )
        if group.clip:
            yield b"Q\n"
        if group.offset:
            yield b"Q\n"
            self._inks.matrix = self._matrix(outer)

    def _picture(self, batch: Images) -> bytes:
        from circspec.backends.pdf.pictures import PictureWriter

        return PictureWriter(self._objects, self._inks, self._pixel, self._log).content(batch)


def _rectangle(box: Box) -> str:
    return " ".join(str(round(px * UNITS_PER_PX)) for px in (box.left, box.top, box.width, box.height)) + " re"
