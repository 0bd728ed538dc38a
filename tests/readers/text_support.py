"""Shorthand for the tests of the text readers. All data in them is made up."""

import io
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

from circspec.diagnostics import CircspecError, Log
from circspec.formats import read
from circspec.formats.table import Request

SAMPLES = Path(__file__).parent / "text_samples"
PLACE = ("chrom", "start", "end")
LINK = (*PLACE, "chrom2", "start2", "end2")


class Reader:
    """Writes a file and reads it. `log` is that of the last reading."""

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, content, name="data.txt", **keys):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        self.log = Log()
        return read(path, name, Request(**keys), self.log)

    def rows(self, content, *columns, **keys):
        return self(content, **keys).rows.select(columns or PLACE).rows()

    def error(self, content, **keys):
        with pytest.raises(CircspecError) as caught:
            self(content, **keys)
        return caught.value.diagnostics[0]

    @property
    def codes(self):
        return [diagnostic.code for diagnostic in self.log.diagnostics]


def sample(name, **keys):
    return read(SAMPLES / name, name, Request(**keys), Log())


def workbook(**sheets):
    """An xlsx file from lists of rows."""
    main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    related = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def cell(value, row, column):
        place = f'r="{chr(65 + column)}{row}"'
        if isinstance(value, str):
            return f'<c {place} t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return "" if value is None else f"<c {place}><v>{value}</v></c>"

    def relations(targets, kind):
        each = (f'<Relationship Id="r{n}" Type="{related}/{kind}" Target="{to}"/>' for n, to in enumerate(targets))
        return f"<Relationships>{''.join(each)}</Relationships>"

    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        tabs = "".join(f'<sheet name="{name}" sheetId="{n + 1}" r:id="r{n}"/>' for n, name in enumerate(sheets))
        archive.writestr("_rels/.rels", relations(["xl/workbook.xml"], "officeDocument"))
        archive.writestr("xl/workbook.xml", f'<workbook {main} xmlns:r="{related}"><sheets>{tabs}</sheets></workbook>')
        archive.writestr("xl/_rels/workbook.xml.rels", relations([f"{name}.xml" for name in sheets], "worksheet"))
        for name, rows in sheets.items():
            body = "".join(
                f'<row r="{number}">{"".join(cell(value, number, at) for at, value in enumerate(row))}</row>'
                for number, row in enumerate(rows, 1)
            )
            archive.writestr(f"xl/{name}.xml", f"<worksheet {main}><sheetData>{body}</sheetData></worksheet>")
    return output.getvalue()
