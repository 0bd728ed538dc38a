"""The file structure of a PDF: numbered objects, streams, and the table that locates them."""

import zlib
from itertools import accumulate

# The page's content counts in hundredths of a px, because whole numbers are the quickest to write and to read.
UNITS_PER_PX = 100


class Objects:
    """The objects of one file, and the names under which the page's content uses them."""

    def __init__(self, compress: bool) -> None:
        self.compress = compress
        self._bodies: list[bytes] = []
        self._names: dict[str, dict[str, str]] = {}

    def add(self, body: str | bytes = b"") -> str:
        """Adds an object and returns the reference to it. `fill_in` can give the body later."""
        self._bodies.append(body.encode() if isinstance(body, str) else body)
        return f"{len(self._bodies)} 0 R"

    def fill_in(self, reference: str, body: str) -> None:
        self._bodies[int(reference.split()[0]) - 1] = body.encode()

    def add_stream(self, data: bytes, entries: str = "") -> str:
        return self.add(self.stream(data, entries))

    def stream(self, data: bytes, entries: str = "") -> bytes:
        if self.compress and "/Filter" not in entries:
            data, entries = zlib.compress(data, 3), f"{entries}/Filter/FlateDecode"
        return b"<<%b/Length %d>>\nstream\n%b\nendstream" % (entries.encode(), len(data), data)

    def name(self, kind: str, value: str) -> str:
        """Returns the name of a resource, such as a `Font`. Equal values share one name."""
        names = self._names.setdefault(kind, {})
        return names.setdefault(value, f"/{kind[0]}{len(names)}")

    def resources(self) -> str:
        entries = {
            kind: "".join(f"{name} {value}\n" for value, name in own.items()) for kind, own in self._names.items()
        }
        return "<<" + "".join(f"/{kind}<<{own}>>" for kind, own in entries.items()) + ">>"

    def file(self, catalog: str, info: str) -> bytes:
        parts = [b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"]
        parts += [b"%d 0 obj\n%b\nendobj\n" % (at, body) for at, body in enumerate(self._bodies, 1)]
        *offsets, table_at = accumulate(map(len, parts))
        table = f"xref\n0 {len(parts)}\n0000000000 65535 f \n" + "".join(f"{at:010} 00000 n \n" for at in offsets)
        trailer = f"trailer\n<</Size {len(parts)}/Root {catalog}/Info {info}>>\nstartxref\n{table_at}\n%%EOF\n"
        return b"".join([*parts, table.encode(), trailer.encode()])


def text_string(text: str) -> str:
    """Writes any text as hex digits, so that none of it is read as PDF's syntax."""
    return f"<feff{utf16(text)}>"


def utf16(text: str) -> str:
    return text.encode("utf-16-be", "replace").hex()
