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
    """A data file with the options for reading it, or inline rows."""

    path: Annotated[Text | None, doc("The path of the file, relative to the spec's folder.")] = None
    rows: Annotated[
        list[Row] | None,
        doc("Rows that are written in the spec, such as `{chrom: chr1, start: 1Mb, end: 2Mb, value: 3, color: red}`."),
    ] = None
    format: Annotated[
        Annotated[str, checked("format")] | None,
        doc("The format of the file. `circspec formats` lists them. Default: detected from the file."),
    ] = None
    columns: Annotated[
        dict[str, Count | str] | None,
        doc("The file's column for each standard column, by name or 1-based number: `{chrom: 1, value: depth}`."),
    ] = None
    delimiter: Annotated[
        str | None, doc("The text that separates the fields of a line. Default: detected from the file.")
    ] = None
    one_based: Annotated[
        bool | None,
        doc("Whether start positions count from 1. Default: as the format defines."),
    ] = None
    sheet: Annotated[Count | str | None, doc("The sheet to read from a workbook, by name or 1-based number.")] = None
    header: Annotated[bool | None, doc("Whether the table has a header line. Default: detected from the file.")] = None
    encoding: Annotated[
        str | None, doc("The text encoding of the file, such as `cp1251`. Default: detected from the file.")
    ] = None
    decimal: Annotated[
        Literal[".", ","] | None, doc("The decimal separator in numbers. Default: detected from the file.")
    ] = None
    strands: Annotated[
        Literal["reads", "alignments"] | None,
        doc(
            "What the two strands of a link in BEDPE or a table mean. With `reads`, which includes SV breakpoints, "
            "`+ +` is inverted. With `alignments`, `+ -` is. Default: detected from the file."
        ),
    ] = None
    group: Annotated[Text | None, doc("The group of sectors that the names in the rows refer to.")] = None
    group2: Annotated[Text | None, doc("The group of each link's second end. Default: the same as `group`.")] = None


Data = Text | DataSource | list[Text | DataSource]
