"""Reads tables that are not text: workbooks and Parquet files."""

import io
from pathlib import Path

import polars as pl

from circspec.common.encoding import normalize_unicode
from circspec.diagnostics import Place, error, suggest
from circspec.formats.io.compression import check_expansion
from circspec.formats.table import LINE

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(magic: bytes) -> bool:
    return magic.startswith((_ZIP, _OLD_EXCEL))


def is_parquet(magic: bytes) -> bool:
    return magic.startswith(b"PAR1") and b"\0" in magic  # PAR1 is also the name of a region


def parquet_frame(data: bytes, name: str) -> pl.DataFrame:
    try:
        return with_standard_types(pl.read_parquet(io.BytesIO(data)))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        message = "this Parquet file is truncated or damaged"
        raise error("damaged_file", message, Place(name), "copy or write the file again") from None


def with_standard_types(frame: pl.DataFrame) -> pl.DataFrame:
    """Casts columns to the types that text files give, so that sums do not overflow and comparisons agree."""
    return frame.with_columns(_standard_type(column) for column in frame if column.name != LINE)


def _standard_type(column: pl.Series) -> pl.Series:
    kind = column.dtype
    if kind.is_integer():
        whole = column.cast(pl.Int64, strict=False)
        return whole if whole.null_count() == column.null_count() else column.cast(pl.Float64)
    if kind.is_numeric() and kind != pl.Float64:
        # The cast goes through text, because 0.05 as a float32 is above 0.05.
        return column.cast(pl.String).cast(pl.Float64)
    if kind in (pl.Object, pl.Binary, pl.Duration):  # which Polars does not turn into text
        texts = [cell.decode(errors="replace") if isinstance(cell, bytes) else cell for cell in column]
        return pl.Series(column.name, [None if cell is None else str(cell) for cell in texts], pl.String)
    return column.cast(pl.String) if kind in (pl.Categorical, pl.Enum) else column


def sheet_text(data: bytes, path: Path, name: str, sheet: str | int | None) -> bytes:
    """Returns one sheet as tab-separated text, one line per row. The default is the first sheet that has cells."""
    import zipfile

    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if data.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                check_expansion(sum(member.file_size for member in archive.infolist()), len(data), name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is None:
            titles = [entry.name for entry in book.sheets_metadata if entry.visible == SheetVisibleEnum.Visible]
        else:
            titles = [_find_sheet(sheet, book.sheet_names, name)]
        sheets = (book.get_sheet_by_name(title) for title in titles)
        found = next((each for each in sheets if each.start), None)
        if found is None or found.start is None:
            return b""
        rows = ("\t".join(map(_cell_text, row)) for row in found.to_python())
        return ("\n" * found.start[0] + normalize_unicode("\n".join(rows))).encode()
    except (CalamineError, zipfile.BadZipFile):
        message = "this is a damaged or protected workbook, or an archive that is not a workbook"
        raise error("damaged_file", message, Place(name), "save it again as .xlsx, or unpack the archive") from None


def _find_sheet(sheet: str | int, titles: list[str], name: str) -> str:
    wanted = str(sheet).casefold()
    for title in titles:
        if title.casefold() == wanted:
            return title
    if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
        return titles[int(wanted) - 1]
    raise error("bad_option", f"this workbook has no sheet '{sheet}'", Place(name), suggest(wanted, titles, "sheets"))


def _cell_text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    text = " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
