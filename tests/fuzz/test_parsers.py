"""The parsers that we wrote either succeed or give a plain error, whatever the input. `make fuzz` tries much more."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from circspec import CircspecError, build, formats
from circspec.data.ledger import evaluate
from circspec.diagnostics import BadValueError, Log
from circspec.expr import Scope, compile_expression
from circspec.expr.functions import FUNCTIONS
from circspec.formats.table import Request
from circspec.spec.option_types import pixels, position, region
from circspec.style.colors import ColorNames
from tests.readers.genes.snapgene_files import FEATURES, NOTES, PRIMERS, snapgene

TESTS = Path(__file__).parents[1]
EXAMPLES = settings(max_examples=60 * int(os.environ.get("FUZZ_ROUNDS", "1")))
SAMPLES = sorted(path for folder in ("readers/text_samples", "golden/data") for path in (TESTS / folder).iterdir())
ODD = [
    *"\t\n\r ,;:=#\"'()[]{}<>|.-+*&!%\\\0é",
    "",
    "NA",
    "nan",
    "1e999",
    "-1",
    "9" * 25,
    "0.5",
    "\t\t",
    "\n\n",
    "\ufeff",
]


@st.composite
def damaged(draw, originals):
    """One of the texts, with a few pieces cut out, repeated or replaced."""
    name, text = draw(st.sampled_from(originals))
    for _ in range(draw(st.integers(1, 4))):
        at, size = draw(st.integers(0, len(text))), draw(st.sampled_from([0, 1, 1, 2, 5, 20, 10_000]))
        text = text[:at] + draw(st.sampled_from([*ODD, text[at : at + 30] * 2])) + text[at + size :]
    return name, text


def texts_of(paths):
    return [(path.name, path.read_text(encoding="utf-8")) for path in paths]


def joined(*pieces):
    return st.lists(st.sampled_from([*pieces, *ODD]), max_size=9).map("".join) | st.text(max_size=12)


@EXAMPLES
@given(damaged(texts_of(SAMPLES)), st.sampled_from(["records", "intervals", "links", "sectors", "flows", "tree"]))
def test_a_damaged_file(tmp_path_factory, sample, shape):
    path = tmp_path_factory.getbasetemp() / sample[0]
    path.write_bytes(sample[1].encode())
    with suppress(CircspecError):
        table = formats.read(path, path.name, Request(shape), Log())
        assert shape not in ("intervals", "links") or table.rows.schema["start"].is_numeric()


@EXAMPLES
@given(
    damaged(texts_of(sorted(TESTS.glob("readers/annotation_samples/*")))), st.sampled_from(["genes", "tile", "tree"])
)
def test_a_damaged_annotation_or_tree(tmp_path_factory, sample, kind):
    path = tmp_path_factory.getbasetemp() / sample[0]
    path.write_bytes(sample[1].encode())
    kind = "tree" if sample[0].startswith("tree") else kind
    with suppress(CircspecError):
        assert build({"ideograms": {"karyotype": path}, "tracks": [{"type": kind, "data": path}]}).svg.endswith(
            "</svg>\n"
        )


@EXAMPLES
@given(
    damaged([("features", FEATURES), ("primers", PRIMERS), ("notes", NOTES), ("file", snapgene().decode("latin-1"))])
)
def test_a_damaged_snapgene_file(tmp_path_factory, sample):
    part, text = sample
    path = tmp_path_factory.getbasetemp() / "damaged.dna"
    path.write_bytes(text.encode("latin-1", "replace") if part == "file" else snapgene(**{part: text}))
    with suppress(CircspecError):
        assert formats.read(path, path.name, Request("intervals"), Log()).rows.schema["start"].is_numeric()


@EXAMPLES
@given(damaged(texts_of(sorted(TESTS.glob("readers/alignments/samples/*.*")))), st.sampled_from(["tracks", "links"]))
def test_a_damaged_alignment_or_variant(tmp_path_factory, sample, key):
    folder = tmp_path_factory.getbasetemp() / "alignments"
    shutil.copytree(TESTS / "readers/alignments/samples", folder, dirs_exist_ok=True)
    (folder / sample[0]).write_bytes(sample[1].encode())
    layer = {"data": folder / sample[0].replace("a.bed", "a.b.anchors").replace("b.bed", "a.b.anchors.simple")}
    sectors = {"sectors": [{"name": name, "length": 70_000} for name in ("q1", "q2", *["r1"] * (key == "links"))]}
    with suppress(CircspecError):
        figure = build({"ideograms": sectors, key: [layer | ({"type": "tile"} if key == "tracks" else {})]})
        assert figure.svg.endswith("</svg>\n")


@EXAMPLES
@given(joined("color", "z", "glyph_size", "r0", "url", "=", "=", ",", "red", "(1,2,3)", "2p", "0.5r"))
def test_a_rows_options(tmp_path_factory, options):
    path = tmp_path_factory.getbasetemp() / "options.txt"
    path.write_bytes(f"a 1 2 3 z=1\na 3 4 5 {options}\n".encode(errors="replace"))
    with suppress(CircspecError):
        assert build({"tracks": [{"type": kind, "data": path} for kind in ("scatter", "highlight")]}).svg.endswith(
            "</svg>\n"
        )


@EXAMPLES
@given(damaged(texts_of(sorted(TESTS.glob("golden/*.yaml")))))
def test_a_damaged_spec(tmp_path_factory, sample):
    path = tmp_path_factory.getbasetemp() / "damaged.yaml"
    path.write_bytes(sample[1].replace("data/", f"{TESTS}/golden/data/").encode())
    with suppress(CircspecError):
        assert build(path).svg.endswith("</svg>\n")


ROWS = pl.DataFrame({"chrom": ["a", "b"], "start": [1, 5], "end": [2, 9], "value": [0.5, None], "ok": [True, None]})
ATOMS = st.sampled_from(
    ["value", "chrom", "start", "ok", "null", "0", "-1", "2kb", "1e308", "true", '"a"', '"(x"', '""', '"a:1-9"']
)
EXPRESSIONS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds(
            "({} {} {})".format,
            inner,
            st.sampled_from(["+", "-", "*", "/", "//", "%", "**", "==", "<", "and", "in"]),
            inner,
        )
        | st.builds("({} if {} else {})".format, inner, inner, inner)
        | st.builds("({} in [{}, {}])".format, inner, inner, inner)
        | st.builds("({}{})".format, st.sampled_from(["-", "not "]), inner)
        | st.builds(
            "{}({})".format, st.sampled_from(sorted(FUNCTIONS)), st.lists(inner, min_size=1, max_size=3).map(", ".join)
        )
    ),
    max_leaves=6,
)


@settings(EXAMPLES, max_examples=5 * EXAMPLES.max_examples)
@given(EXPRESSIONS | joined("value", "abs(", "1Mb", " and ", "lambda", "x"))
def test_an_expression(source):
    with suppress(BadValueError):
        term = compile_expression(source, Scope(ROWS.schema, {}))
        assert [len(evaluate(ROWS, expr)) for expr in (term.expr, term.text(), term.truth())] == [2] * 3


@pytest.mark.parametrize(
    "parse", [ColorNames().parse, pixels, position, region], ids=["color", "length", "position", "region"]
)
@settings(EXAMPLES, max_examples=3 * EXAMPLES.max_examples)
@given(
    joined("1", "25", "1,000", "e9", "kb", "mm", "rgb", "hsl", "hue", "grey", "reds-3-seq", "_a1", "chr1:", "²", "٣")
)
def test_a_value(parse, text):
    with suppress(BadValueError):
        found = parse(text)
        assert all(abs(number) <= 2**53 for number in (found[1:] if isinstance(found, tuple) else [found]))
