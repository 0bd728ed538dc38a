import pytest

from circspec import CircspecError, build
from circspec.compiler.build import Build
from circspec.compiler.language import normalised
from tests.support import PLAIN, colors


def expanded(draw, spec, settings=None, **files):
    return normalised(Build(draw.write(spec, **files), settings or {}).validated[0])


def test_a_parameter_keeps_its_type_alone_and_is_text_within_text(draw):
    spec = """
        params: {title: "${name} at ${gap}, $${gap}", name: 01, gap: 2.5, which: [chr1, 2], sample: {sex: X}}
        figure: {title: "${title}", subtitle: "${name}"}
        ideograms: {genome: hg38, gap: "${gap}", show: "${which}", scale: {"chr${sample.sex}": 2}}
    """
    found = expanded(draw, spec)
    assert (found["figure"]["title"], found["figure"]["subtitle"]) == ("01 at 2.5, ${gap}", "01")
    assert [found["ideograms"][key] for key in ("gap", "show", "scale")] == [2.5, ["chr1", "2"], {"chrX": 2}]


def test_set_takes_parameters_and_paths(draw):
    spec = "params: {gap: 1}\nideograms: {gap: '${gap}'}\ntracks: [{id: a, type: tile, data: {rows: []}}]"
    settings = {"gap": "3", "figure.title": "x: y", "tracks.a.color": "#f00", "tracks.0.sectors": "[p, q]"}
    found = expanded(draw, spec, settings)
    assert (found["ideograms"]["gap"], found["figure"]["title"]) == (3, "x: y")
    assert (found["tracks"][0]["color"], found["tracks"][0]["sectors"]) == ("#f00", ["p", "q"])
    for key, hint in (("gpa", "'gap'"), ("tracks.b.color", "a"), ("figure.titel", "'title'")):
        with pytest.raises(CircspecError, match=f"(?s)--set {key}.*hint.*{hint}"):
            expanded(draw, spec, {key: "1"})


@pytest.mark.parametrize(
    ("spec", "code", "line"),
    [
        ("params: {sample: a}\nfigure: {title: '${smaple}'}", "unknown_param", 2),
        ("params: {sample: }\nfigure: {title: '${sample}'}", "unknown_param", 2),
        ("params: {a: '${b}', b: '${a}'}", "param_cycle", 1),
        ("params: {a: [1]}\nfigure: {title: 'x ${a}'}", "bad_value", 2),
        ("\nextends: plot.yaml", "extends_cycle", 2),
        ("extends: none.yaml", "missing_file", 1),
        ("tracks:\n  - {type: tile, each: '*.bed', data: '${item}'}", "missing_file", 2),
        ("tracks:\n  - {type: tile, each: {a: [1], b: [1, 2]}}", "bad_value", 2),
    ],
)
def test_a_faulty_template(draw, spec, code, line):
    fault = draw.fault(spec)
    assert (fault.code, fault.place.line) == (code, line)


def test_an_unquoted_parameter_in_braces_gets_a_hint(draw):
    assert "quotes" in draw.fault("figure: {title: ${sample}}").hint


def test_extends_merges_mappings_adds_up_rules_and_keeps_each_files_paths(draw):
    (draw.folder / "lab").mkdir()
    (draw.folder / "lab/k.sizes").write_text("cA\t100\n")
    (draw.folder / "lab/house.yaml").write_text(
        "params: {tint: blue}\nfigure: {size: 300, title: House}\nideograms: {karyotype: k.sizes}\n"
        "rules: [{set: {color: '${tint}'}}]\n"
    )
    spec = """
        extends: lab/house.yaml
        params: {tint: lime}
        figure: {title: Mine}
        tracks: [{type: tile, data: a.txt}]
        rules: [{when: start > 5, set: {color: red}}]
    """
    built = draw(spec, a_txt="cA 1 2\ncA 8 9\n")
    assert (built.texts("title"), built.layout["figure"]["width"]) == (["Mine"], 300)
    assert colors(built.marks().style.fill) == ["#00ff00", "#ff0000"]
    assert len(draw("extends: lab/house.yaml\nideograms: {genome: ce11}").layout["sectors"]) == 6
    (draw.folder / "lab/house.yaml").write_text("\nfigure: {sise: 1}")
    assert str(draw.fault("extends: lab/house.yaml").place).endswith("house.yaml:2:10")


def test_each_repeats_a_track_over_a_list_or_a_glob(draw):
    layers = """
        tracks:
          - {type: tile, each: "s*.bed", data: "${item}", id: "${item.stem}"}
          - {type: tile, each: {sample: [s2, s10], tint: [red, blue]}, data: "${sample}.bed", color: "${tint}", id: t}
    """
    built = draw.plain(layers, s10_bed="cA\t1\t2\n", s2_bed="cA\t1\t2\ncA\t3\t4\n")
    assert [(layer["id"], layer["read"]) for layer in built.report["layers"]] == [
        ("s2", 2),
        ("s10", 1),
        ("t-1", 2),
        ("t-2", 1),
    ]
    assert colors(built.marks("t-2").style.fill) == ["#0000ff"]


def test_params_from_python(draw):
    path = draw.write(PLAIN.replace("gap: 0", "gap: '${gap}'"))
    assert build(path, params={"gap": 7}).layout["sectors"][0]["gap_after"] == 7
