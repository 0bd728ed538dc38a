"""A faulty spec gets one plain message for each fault, at its place."""

import json
from pathlib import Path

import jsonschema
import pytest
import yaml

from circspec.compiler.schema import generate_schema, generated_text
from circspec.spec.loader import load_text
from circspec.spec.schema_file import schema_text
from tests.support import PLAIN

ROW = "data: {rows: [{chrom: cA, start: 1, end: 2, value: 3}]}"


def test_the_shipped_schema_is_the_generated_one():
    assert schema_text() == generated_text(), "run `make generate`"


def test_the_schema_is_valid_and_describes_every_key():
    schema = generate_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    for name, definition in {"Spec": schema, **schema["$defs"]}.items():
        for key, own in definition.get("properties", {}).items():
            assert own.get("description"), f"{name}.{key}"


@pytest.mark.parametrize("spec", sorted(Path(__file__).parents[1].glob("golden/*.yaml")), ids=lambda path: path.stem)
def test_an_editor_accepts_what_the_compiler_does(spec):
    plain = load_text(spec.read_text(encoding="utf-8"), spec.name, spec.parent).plain()
    assert not list(jsonschema.Draft202012Validator(json.loads(schema_text())).iter_errors(plain))


def test_yaml_is_read_by_the_rules_of_1_2():
    text = "a: [no, on, 1e6, 1:100, 010, .5, true, ~, 2001-01-01, '1']\nb: &b {x: 1, y: 2}\nc: {<<: *b, y: 3}"
    assert load_text(text, "x", Path()).plain() == {
        "a": ["no", "on", 1e6, "1:100", 10, 0.5, True, None, "2001-01-01", "1"],
        "b": {"x": 1, "y": 2},
        "c": {"x": 1, "y": 3},
    }


def test_a_sector_name_is_always_text(draw):
    built = draw("""
        ideograms: {sectors: [{name: 01, length: 5}, {name: 1, length: 5}, {name: 1.10, length: 5}], show: [1.10, 01]}
        tracks: [{type: tile, data: {rows: [{chrom: 01, start: 1, end: 2}]}}]
    """)
    assert [sector["name"] for sector in built.layout["sectors"]] == ["1.10", "01"]
    assert built.account() == (1, 1, {})


@pytest.mark.parametrize(
    ("track", "message", "hint", "at"),
    [
        (f"{{type: scatter, colr: red, {ROW}}}", "unknown key 'colr'", "did you mean 'color'?", "colr"),
        (f"{{type: scatter, glyph: square, {ROW}}}", "unknown key 'glyph'", "did you mean 'shape'?", "glyph"),
        (f"{{type: line, shape: square, {ROW}}}", "a line track does not take 'shape'", "scatter", "shape"),
        (f"{{type: histgram, {ROW}}}", "unknown type 'histgram'", "did you mean 'histogram'?", "histgram"),
        (f"{{{ROW}}}", "needs 'type'", "scatter, line", "{"),
        (f"{{type: line, color: bleu, {ROW}}}", "'bleu' is not a colour", "did you mean 'blue'?", "bleu"),
        (f"{{type: line, height: 3em, {ROW}}}", "'3em' is not a length", "px, pt, mm", "3em"),
        (f"{{type: line, height: 40, {ROW}}}", "'height' cannot be 40", "write 40px", "40"),
        (f"{{type: line, opacity: 2, {ROW}}}", "'opacity' cannot be 2", "at most 1", "2"),
        (f"{{type: line, overflow: yes, {ROW}}}", "takes true or false, not 'yes'", "write true", "yes"),
        (f"{{type: line, scale: lg, {ROW}}}", "'scale' cannot be 'lg'", "did you mean 'log'?", "lg"),
        (f"{{type: line, filter: value = 2, {ROW}}}", "cannot read the expression", "==", "value ="),
        (f"{{type: line, filter: valeu > 2, {ROW}}}", "no column 'valeu'", "did you mean 'value'?", "valeu"),
        (f"{{type: line, min: 5, max: 1, {ROW}}}", "'min' must be below 'max'", "swap", "5"),
        (f"{{type: line, overlay: true, {ROW}}}", "no track before", "move it", "true"),
        (f"{{type: line, sectors: [cC], {ROW}}}", "no sector is named 'cC'", "cA, cB", "cC"),
        (f"{{type: line, transform: [{{bni: 1}}], {ROW}}}", "names no known step", "bin", "{bni"),
        (f"{{type: line, rules: [{{set: {{size: 2}}}}], {ROW}}}", "'size' has no effect", "color", "2"),
        ("{type: line, data: none.txt}", "cannot find 'none.txt'", "relative", "none"),
        ("{type: line}", "needs 'data'", "name a file", "{"),
    ],
)
def test_a_fault_is_explained_where_it_stands(draw, track, message, hint, at):
    fault = draw.fault(f"{PLAIN}tracks:\n  - {track}\n")
    assert message in fault.message
    assert hint in fault.hint
    assert (fault.place.line, fault.place.column) == (7, 5 + track.index(at))


def test_an_unquoted_hex_colour_gets_a_hint(draw):
    fault = draw.fault(f"{PLAIN}  color: #f00\n")
    assert (fault.message, fault.place.line) == ("'color' is empty", 6)
    assert '"#f00"' in fault.hint


def test_all_faults_come_at_once_in_order(draw):
    faults = draw.faults("""\
        figure: {titel: x, size: 1, size: 300}
        ideograms: {genome: hg83}
        tracks:
          - {type: line, id: a, data: none.txt, color: bleu}
          - {type: tile, id: a, data: {rows: []}, filter: "1 +"}
        rules: [{tracks: [b]}]
    """)
    assert [(fault.place.line, fault.code) for fault in faults] == [
        (1, "unknown_key"),
        (1, "bad_value"),
        (1, "duplicate_key"),
        (2, "bad_genome"),
        (4, "missing_file"),
        (4, "bad_paint"),
        (5, "duplicate_id"),
        (5, "bad_expression"),
        (6, "unknown_id"),
    ]


def test_a_message_shows_the_line_and_a_caret(draw):
    assert str(draw.fault("ideograms:\n  genom: hg38\n")).split("\n")[1:] == [
        "  2 |   genom: hg38",
        "    |   ^",
        "  hint: did you mean 'genome'?",
    ]


@pytest.mark.parametrize(
    ("spec", "line", "hint"),
    [
        ("ideograms:\n\tgenome: hg38\n", 2, "not tabs"),
        ("ideograms: {genome: hg38\ntracks: []\n", 1, "close the mapping"),
        ("figure:\n  title: *E. coli*\n", 2, "quotes"),
        ("genome: hg38\n", 1, "belongs inside 'ideograms'"),
        ("- a\n", 1, "mapping"),
        ("", 1, "genome"),
    ],
)
def test_yaml_mistakes_name_their_remedy(draw, spec, line, hint):
    fault = draw.fault(spec)
    assert fault.place.line == line
    assert hint in fault.hint


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_spec_saved_on_windows_builds_the_same(draw, encoding, newline):
    from circspec import build

    text = "figure:\n  title: Génome\nideograms: {sectors: [{name: a, length: 9}]}\n"
    clean = draw(text).figure.svg
    path = draw.folder / "saved.yaml"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert build(path).svg == clean


def test_files_are_sought_in_data_path_and_where_circos_looks(draw):
    for folder, name in (("data", "a.txt"), ("elsewhere", "b.txt")):
        (draw.folder / folder).mkdir()
        (draw.folder / folder / name).write_text("cA 1 2\n")
    spec = PLAIN.replace("size:", "data_path: elsewhere, size:")
    assert draw(spec + "tracks: [{type: tile, data: [a.txt, b.txt]}]").account() == (2, 2, {})
    missing = draw.fault(spec + "tracks: [{type: tile, data: c.txt}]")
    assert all(str(draw.folder / folder / "c.txt") in missing.message for folder in ("", "elsewhere", "etc", "data"))
    absolute = draw.fault(spec + f"tracks: [{{type: tile, data: {draw.folder}/a.txt}}]")
    assert absolute.message.count("a.txt") == 2


def test_the_emitted_spec_builds_the_same_figure(draw):
    from circspec.compiler.language import normalised

    first = draw.plain(f"tracks: [{{type: histogram, {ROW}, rules: [{{when: value > 1, set: {{color: red}}}}]}}]")
    assert draw(yaml.safe_dump(normalised(first.build.validated[0]))).figure.svg == first.figure.svg


def test_a_rule_cannot_put_words_on_a_value_axis(draw):
    fault = draw.fault("tracks: [{type: scatter, data: a.txt, rules: [{set: {value: chrom}}]}]", a_txt="cA 0 9 1\n")
    assert (fault.message, fault.place.line) == ("the value 'cA' is not a number", 1)


def test_steps_that_take_links_need_a_file_of_them(draw):
    track = "{type: shapes, shapes: [{type: point, value: 1}], transform: [{link_density: 9}]}"
    fault = draw.fault(f"ideograms: {{genome: hg38}}\ntracks: [{track}]")
    assert (fault.code, fault.hint) == ("bad_transform", "add 'data'")


def test_a_log_scale_of_colours_takes_an_empty_file(draw):
    built = draw("ideograms: {genome: hg38}\nlinks: [{data: a.txt, color: {scale: log}}]", a_txt="")
    assert [each.code for each in built.said()] == ["empty_file"]


@pytest.mark.parametrize(
    ("spec", "hint"),
    [
        (f"tracks: [{{type: line, padding: 20, {ROW}}}]", "write 20px"),
        ("ideograms: {genome: hg38, radius: {chr1: 20}}", "it must be at most 10"),
        (f"tracks: [{{type: line, r0: {{share: 20}}, {ROW}}}]", "it must be at most 10"),
        (f"tracks: [{{type: line, margin: [0, 20], {ROW}}}]", "write 20px"),
        (f"tracks: [{{type: line, height: 1e7, {ROW}}}]", "it must be at most 10"),
        ("figure: {view: [0, 0.001, 0, 1]}", "at least 0.01"),
        ("figure: {view: [1, 0, 0, 1]}", "x0 below x1"),
    ],
)
def test_a_hint_advises_only_what_would_be_accepted(draw, spec, hint):
    assert hint in draw.fault(spec).hint
