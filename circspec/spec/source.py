"""Options that say where a layer's rows come from."""

from typing import Annotated, Any, Literal

from msgspec import Meta

from circspec.spec.option_types import Count, Options, Text, checked, doc, text_schema

Row = Annotated[
    dict[str, Any],
    Meta(
        extra_json_schema={
            "properties": {key: text_schema() for key in ("chrom", "chrom2", "name", "label", "from", "to")},
            "additionalProperties": {"type": ["string", "number", "boolean", "null", "array"]},
        }
    ),
]


class DataSource(Options, frozen=True):
    """A data file and how to read it, or inline rows."""

    path: Annotated[Text | None, doc("The file, relative to the spec's folder.")] = None
    rows: Annotated[
        list[Row] | None, doc("Inline rows, such as `{chrom: chr1, start: 1Mb, end: 2Mb, value: 3, color: red}`.")
    ] = None
    format: Annotated[
        Annotated[str, checked("format")] | None, doc("One of `circspec formats`. Default: found from the file.")
    ] = None
    columns: Annotated[
        dict[str, Count | str] | None,
        doc("Maps a standard column to the file's own, by name or 1-based number: `{chrom: 1, value: depth}`."),
    ] = None
    delimiter: Annotated[str | None, doc("What separates the cells. Default: found from the file.")] = None
    one_based: Annotated[bool | None, doc("Whether starts count from 1. Default: as the format says.")] = None
    sheet: Annotated[Count | str | None, doc("A workbook's sheet, by name or 1-based number.")] = None
    header: Annotated[bool | None, doc("Whether a table has a header line. Default: found from the file.")] = None
    encoding: Annotated[str | None, doc("The text's encoding, such as `cp1251`. Default: found from the file.")] = None
    decimal: Annotated[Literal[".", ","] | None, doc("The decimal mark. Default: found from the file.")] = None
    group: Annotated[Text | None, doc("The group whose sectors the rows name.")] = None
    group2: Annotated[Text | None, doc("The group of each link's second end. Default: `group`.")] = None


Data = Text | DataSource | list[Text | DataSource]
