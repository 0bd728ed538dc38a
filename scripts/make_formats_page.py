"""Rewrites the table in docs/formats.md from the formats' own declarations."""

from pathlib import Path

from circspec.data.readers import FORMATS
from circspec.data.readers.format import Format

PAGE = Path(__file__).resolve().parents[1] / "docs" / "formats.md"
START, END = "<!-- written by scripts/make_formats_page.py -->\n", "<!-- end of the written part -->\n"


def row(each: Format) -> list[str]:
    keys = ", ".join(f"`{key}`" for key in each.options if key != "columns")
    endings = " ".join(f"`{ending}`" for ending in each.endings)
    return [f"`{each.name}`", each.summary, endings, each.coordinates, each.columns, ", ".join(each.shapes), keys]


def refreshed(page: str) -> str:
    titles = ["Format", "What it is", "Endings", "Coordinates", "Columns", "Drawn as", "Keys"]
    rows = [titles, ["---"] * len(titles), *(row(FORMATS[name]) for name in sorted(FORMATS, key=str.lower))]
    table = "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n" for cells in rows)
    return page[: page.index(START)] + START + "\n" + table + "\n" + page[page.index(END) :]


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
