import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from circspec import CircspecError
from circspec.cli import main
from circspec.compiler.build import Build
from circspec.ir import Wedges
from circspec.tools.circos import translate
from tests.circos.compare import compare
from tests.circos.conftest import BASE
from tests.circos.made_up import CASE_NAMES, write_cases
from tests.support import colors

EXAMPLE = Path("/usr/share/doc/circos/examples/etc/circos.conf")
VALUES = "cA 0 99 1\ncA 100 199 2\ncA 200 299 3\ncB 0 99 4\n"


def plot(keys, *rules):
    listed = " ; ".join(f"<rule> ; {rule} ; </rule>" for rule in rules)
    return f"<plots> ; <plot> ; file = a.txt ; {keys} ; <rules> ; {listed} ; </rules> ; </plot> ; </plots>"


def angles(result):
    return [
        (each["name"], round(each["start_angle"], 2), round(each["end_angle"], 2))
        for each in result.built.layout["sectors"]
    ]


def test_radii_below_one_are_of_the_inner_edge(imported):
    result = imported(plot("type = histogram ; r0 = 0.5r+10p ; r1 = dims(ideogram,radius_outer)+0.1r"), a_txt=VALUES)
    (track,) = result.spec["tracks"]
    assert (track["data"], track["r0"], track["r1"], result.warnings) == ("../a.txt", 0.46, 1.09, [])


def test_overrides_parameters_counters_and_inheritance(imported):
    configuration = """
        step = 0.2 # a comment
        step* = 0.1
        <plots> ; type = heatmap ; file = a.txt ; <<include ring.conf>> ; <<include ring.conf>> ; <<include ring.conf>>
        </plots>
    """
    ring = '<plot>\nr0 = eval(sprintf("%fr", 1 + \\\n counter(plot) * conf(step)))\nr1 = conf(.,r0)+conf(wide)\n</plot>'
    result = imported(configuration, params={"wide": "50p", "image/radius*": "2000p"}, a_txt=VALUES, ring_conf=ring)
    assert [(each["r0"], each["r1"]) for each in result.spec["tracks"]] == [(1, 1.05), (1.1, 1.15), (1.2, 1.25)]
    assert (result.spec["figure"]["size"], result.text.count("type: heatmap")) == (4000, 1)


@pytest.mark.parametrize("closing", ["</plot> ; </plots>", "</plots>", "</other> ; </plots>"])
def test_a_block_may_be_closed_by_another_tag(imported, closing):
    result = imported(f"<plots> ; <plot> ; type = line ; file = a.txt ; {closing}", a_txt=VALUES)
    assert (len(result.spec["tracks"]), result.warnings) == (1, [])


@pytest.mark.parametrize(
    ("settings", "expected"),
    {
        "chromosomes = -/A/": [("cB", 0, 360)],
        "chromosomes_order = cB,cA ; chromosomes_reverse = /A/": [("cB", 0, 160), ("cA", 360, 160)],
        "chromosomes_scale = cB=0.25r": [("cA", 0, 269.73), ("cB", 270, 359.89)],
        "chromosomes_units = 100 ; chromosomes_breaks = -cA:2-8.01": [("cA", 0, 60), ("cA", 60, 120), ("cB", 120, 360)],
        "<ideogram> ; <spacing> ; default = 50b ; <pairwise cA cB> ; spacing = 2r ; </ideogram>": [
            ("cA", 0, 180),
            ("cB", 198, 342),
        ],
    }.items(),
)
def test_ideograms_lie_where_circos_puts_them(imported, settings, expected):
    assert angles(imported(settings)) == expected


def test_stock_karyotypes_are_built_in_and_keep_circos_names(imported):
    karyotypes = "karyotype* = data/karyotype/karyotype.human.hg38.txt,data/karyotype/karyotype.rat.txt"
    rule = 'condition = var(chr) ne "hs1" ; color = eval(substr(var(chr), 0, 2) eq "rn" ? "pblue" : var(chr))'
    shown = "chromosomes_display_default = no ; chromosomes = /hs[12]$/;rn1 ; <colors> ; chr2* = 1,2,3 ; </colors>"
    rows = "hs1 0 9 1\nhs2 0 9 2\nrn1 0 9 3\n"
    result = imported(f"{karyotypes} ; {shown} ; {plot('type = scatter ; color = black', rule)}", a_txt=rows)
    assert [each["end"] for each in result.built.layout["sectors"]] == [248_956_422, 242_193_529, 267_910_886]
    assert (colors(result.built.marks().style.fill)[:2], result.warnings) == (["#000000", "#010203"], [])
    assert len(set(colors(result.built.marks().style.fill))) == 3


@pytest.mark.parametrize(
    ("rules", "sizes"),
    [
        (["condition = var(value) > 1 ; glyph_size = 2", "condition = var(value) > 2 ; glyph_size = 3"], [10, 2, 2, 2]),
        (
            ["condition = 1 ; glyph_size = 2", "importance = 5 ; condition = var(value) > 2 ; glyph_size = 3"],
            [2, 2, 3, 3],
        ),
        (
            [
                "condition = on(cA) ; glyph_size = 2 ; flow = continue",
                "condition = 1 ; glyph_size = eval(3*var(glyph_size))",
            ],
            [6, 6, 6, 30],
        ),
        (["condition = on(cA) ; flow = stop if false", "condition = 1 ; glyph_size = 5"], [5, 5, 5, 10]),
        (
            [
                "condition = on(cB) ; flow = goto b if true",
                "condition = 1 ; glyph_size = 2",
                "tag = b ; condition = 1 ; glyph_size = 3",
            ],
            [2, 2, 2, 3],
        ),
        (["condition = 1 ; glyph_size = eval(var(value)) ; value = eval(-var(value))"], [1, 2, 3, 4]),
        (
            ["condition = var(value) < 3 ; show = no", 'condition = 1 ; glyph_size = eval(sprintf("%dp", var(value)))'],
            [3, 4],
        ),
    ],
)
def test_rules_run_as_in_circos(imported, rules, sizes):
    result = imported(plot("type = scatter", *rules), a_txt=VALUES)
    assert (result.built.marks().size.tolist(), result.warnings) == (sizes, [])


def test_a_rows_color_is_a_bars_outline_and_its_own_size_is_not_a_style(imported):
    result = imported(
        plot("type = histogram ; fill_color = black ; stroke_type = bin"),
        a_txt="cA 99 0 1 color=pred\ncB 0 9 2 opacity=0\n",
    )
    style = result.built.marks().style
    assert (colors(style.fill, 2), colors(style.stroke)) == (["#000000"] * 2, ["#ff0000", "#000000"])


def test_colours_in_circos_forms(imported):
    own = "<colors> ; a = ff8000 ; b = lch(54,0,0) ; c = 0,0,255,63 ; ramp = rev(greys-3-seq-(\\d+)) ; </colors>"
    steps = "<image> ; auto_alpha_steps* = 9 ; </image>"
    result = imported(
        f"{own} ; {steps} ; {plot('type = heatmap ; color = a,b,c,a_a9,ramp ; min = 1 ; max = 8')}",
        a_txt=VALUES + "cB 200 299 5\n",
    )
    assert colors(result.built.marks(kind=Wedges).style.fill) == [
        "#ff8000",
        "#818181",
        "#0000ff81",
        "#ff80001a",
        "#636363",
    ]


def test_what_is_not_translated_has_a_warning_and_a_comment(imported):
    result = imported(
        plot("type = heatmap ; pattern = hline", "condition = `id` ; color = red", "condition = 1 ; start = 5"),
        a_txt=VALUES,
    )
    assert [line for line, _ in result.warnings] == [5, 8, 13]
    assert all(f"# circos.conf:{line}: " in result.text for line, _ in result.warnings)
    assert result.built.account() == (4, 4, {})


@pytest.mark.parametrize(
    ("keys", "rows", "said", "tracks"),
    [
        ("type = scatter ; file* = gone.txt", VALUES, "cannot find 'gone.txt'", 0),
        ("type = scatter ; file* = /elsewhere/a.txt", VALUES, "/elsewhere/a.txt does not exist", 1),
        ("type = scatter ; r0 = eval(secret())", VALUES, "secret() cannot be translated", 0),
        ("type = scatter ; r0 = conf(.,r0)", VALUES, "refers back", 0),
        ("type = scatter", "zz 0 9 1\n", "this block is left out", 0),
        ("type = scatter", "cA 0 9 1 color=nosuch\n", "black as in Circos", 1),
        ("type = scatter", "cA 0 9 1 glyph=7gon\n", "ignored in every row", 1),
        ("type = pie", VALUES, "no type 'pie'", 0),
    ],
)
def test_the_spec_builds_whatever_a_plot_holds(imported, keys, rows, said, tracks):
    result = imported(plot(keys), a_txt=rows)
    assert said in result.warnings[0][1]
    assert len(result.built.report["layers"]) == tracks


def test_an_empty_file_keeps_its_type_and_rules_for_the_next_one(imported):
    result = imported(plot("type = heatmap", 'condition = var(value) > 1 && var(id) eq "x" ; color = red'), a_txt="")
    (track,) = result.spec["tracks"]
    assert (track["type"], track["rules"][0]["when"], result.warnings) == ("heatmap", 'value > 1 and id == "x"', [])


def test_a_heat_map_may_have_colours_in_place_of_values(imported):
    result = imported(plot("type = heatmap"), a_txt="cA 0 9 color=pred\ncB 0 9 color=black\n")
    assert (colors(result.built.marks().style.fill), result.warnings) == (["#ff0000", "#000000"], [])


def test_a_plot_may_be_a_background_alone(imported):
    band = "<backgrounds> ; <background> ; color = pred ; y1 = 0.5r ; </background> ; </backgrounds>"
    built = imported(f"<plots> ; <plot> ; r0 = 1r ; r1 = 1.2r ; {band} ; </plot> ; </plots>").built
    (wedges,) = built.batches("track-track1.cells")
    assert (wedges.r0, wedges.r1, built.said()) == (1000, 1100, [])


def test_text_stays_text(imported):
    label = "${x}: '<b>' [\x1b"
    result = imported(f"<ideogram> ; show_label = yes ; label_format = {label} ; </ideogram> ; \x1b[2J\u2028x: 1")
    assert result.built.texts("names") == ["${x}: '<b>' [\ufffd"] * 2
    assert "\x1b" not in result.text


@pytest.mark.parametrize(
    ("configuration", "code"),
    [
        ("<<include circos.conf>>", "include_cycle"),
        ("<<include gone.conf>>", "missing_file"),
        ("<<include twice0.conf>>", "limit"),
        ("<a> ; <b> ; " * 20, "limit"),
        ("<plots>", "bad_syntax"),
        ("karyotype* = gone.txt", "missing_file"),
        ("chromosomes_display_default = no", "no_sectors"),
    ],
)
def test_a_faulty_configuration_is_refused_at_its_line(imported, configuration, code):
    files = {f"twice{at}_conf": f"<<include twice{at + 1}.conf>>\n" for at in range(40)}
    with pytest.raises(CircspecError) as caught:
        imported(configuration, **files)
    assert caught.value.diagnostics[-1].code == code


def test_the_command(imported, tmp_path):
    imported(plot("type = heatmap ; pattern = hline"), a_txt=VALUES)
    source, spec = str(tmp_path / "circos.conf"), tmp_path / "new.yaml"

    def run(*arguments):
        return CliRunner().invoke(main, ["import", source, *arguments])

    assert (run("--strict", "-o", str(spec)).exit_code, spec.exists()) == (1, False)
    assert run("--strict", "-param", "plots/plot/pattern=undef", "-o", str(spec)).exit_code == 0
    assert "data: a.txt" in spec.read_text()
    assert "theme: circos" in run().stdout
    assert (run("-o", source).exit_code, run("--param", "x").exit_code) == (1, 2)
    assert Path(source).read_text().endswith(BASE)


@pytest.mark.parametrize("case", CASE_NAMES)
def test_each_case_of_the_comparison_translates_whole(tmp_path, case):
    write_cases(tmp_path)
    assert translate(tmp_path / f"{case}.conf", tmp_path).diagnostics == ()


@pytest.mark.skipif(not shutil.which("circos"), reason="needs Circos")
@pytest.mark.parametrize("case", CASE_NAMES)
def test_marks_lie_where_circos_draws_them(tmp_path, case):
    write_cases(tmp_path)
    outcome = compare(tmp_path, case)
    assert outcome.passed, f"see the difference with: python -m tests.circos.compare --keep FOLDER {case}"


@pytest.mark.skipif(not EXAMPLE.exists(), reason="needs Circos's example")
def test_the_large_example_translates_whole(tmp_path):
    translation = translate(EXAMPLE, tmp_path)
    (spec := tmp_path / "plot.yaml").write_text(translation.text)
    plain = Build(spec).validated[1].plain()
    assert (translation.diagnostics, len(plain["tracks"]), len(plain["links"])) == ((), 82, 2)
    assert np.isclose(plain["ideograms"]["gap"] * 2, plain["ideograms"]["gap_after"]["mm1"], atol=1e-3)


@pytest.mark.skipif(not EXAMPLE.exists(), reason="needs Circos's example")
@pytest.mark.parametrize(
    "name", ["human", "human.hg17", "human.hg18", "human.hg38", "mouse", "mouse.mm9", "rat", "yeast"]
)
def test_a_built_in_karyotype_has_the_lengths_of_circos_own(imported, name):
    lines = (EXAMPLE.parents[1] / f"data/karyotype/karyotype.{name}.txt").read_text().splitlines()
    lengths = [int(line.split()[5]) for line in lines if line.startswith("chr")]
    sectors = imported(f"karyotype* = karyotype.{name}.txt").built.layout["sectors"]
    assert sorted(each["end"] for each in sectors) == sorted(lengths)


def test_stock_karyotypes_that_are_no_built_in_genome_are_written_out(imported):
    karyotypes = "karyotype* = karyotype.zeamays.txt,karyotype.drosophila.txt,karyotype.human.txt"
    shown = "chromosomes_display_default = no ; chromosomes = zm1;dm2l;hs1"
    rule = 'condition = var(chr) eq "dm2l" ; color = pblue'
    labelled = "<ideogram> ; show_label = yes ; show_bands = yes ; </ideogram>"
    configuration = f"{karyotypes} ; {shown} ; {labelled} ; {plot('type = scatter ; color = black', rule)}"
    result = imported(configuration, a_txt="zm1 0 9 1\ndm2l 0 9 2\nhs1 0 9 3\n")
    assert sorted(each["end"] for each in result.built.layout["sectors"]) == [22_570_260, 249_250_621, 301_354_135]
    assert sorted(result.built.texts("names")) == ["1", "1", "2l"]
    assert colors(result.built.marks().style.fill) == ["#000000", "#00aaff", "#000000"]
    assert result.warnings == [(1, "the lengths in karyotype.drosophila.txt are built in, but not its bands")]


@pytest.mark.parametrize(
    ("kind", "rows", "rule"),
    [
        ("tile", "id=12|id=21", r'color = eval(my @m = "var(id)" =~ /(\d)(\d)/; qw(- pblue pred)[$m[1]])'),
        ("tile", "trnA|cox1", "condition = var(value) =~ /trn/ ; color = pred"),
        ("tile", "trnA name=x|cox1 name=y", 'condition = var(value) . var(name) eq "trnAx" ; color = pred'),
        ("scatter", "1 strand=minus|2 strand=plus", 'condition = var(strand) eq "minus" ; color = pred'),
        ("scatter", "1 score=high|2 score=low", 'condition = var(score) eq "high" ; color = pred'),
        ("scatter", "1 type=1|2 type=0", "condition = var(type) == 1 ; color = pred"),
        ("scatter", "1|2", "condition = average(var(value), 3) < 2.5 && is_in_list(var(value), 1, 2) ; color = pred"),
        ("text", "0 name=a|0 name=b", 'condition = var(name) eq "a" ; color = pred'),
        ("tile", "color=FF0000|color=hex(00aaff)", "condition = 0"),
    ],
)
def test_rules_see_what_circos_sees_of_a_row(imported, kind, rows, rule):
    lines = "".join(f"cA {at} {at + 9} {tail}\n" for at, tail in zip((0, 500), rows.split("|"), strict=True))
    rule = rule if rule.startswith("condition") else f"condition = 1 ; {rule}"
    source = plot(f"type = {kind} ; r1 = 0.99r ; color = pblue", rule)
    result = imported(source, a_txt=lines)
    assert (colors(result.built.batches("track-track1.marks")[-1].style.fill), result.warnings) == (
        ["#ff0000", "#00aaff"],
        [],
    )


@pytest.mark.parametrize(
    ("rule", "label"),
    [("condition = 0", "fourth"), *((f"condition = 1 ; value = eval(var({k}))", k) for k in ("name", "label"))],
)
def test_a_label_is_the_fourth_column_whatever_its_options_are_called(imported, rule, label):
    result = imported(plot("type = text ; r0 = 0.5r", rule), a_txt="cA 0 9 fourth name=name,label=label\n")
    assert (result.built.texts("track-track1"), result.warnings) == ([label], [])


def test_a_colour_may_be_named_in_steps(imported):
    rules = (
        "condition = 1 ; color = eval(var(value) . '-seq-1') ; flow = continue",
        "condition = var(value) < 3 ; show = no",
        'condition = on(cB) ; color = eval("reds-" . var(color))',
        'condition = 1 ; color = eval("blues-" . var(color))',
    )
    result = imported(plot("type = scatter", *rules), a_txt=VALUES)
    assert (colors(result.built.marks().style.fill), result.warnings) == (["#deebf7", "#fee5d9"], [])


@pytest.mark.parametrize(("stated", "turned"), [("-/A/,/./", ["cB"]), ("/./,-/c/,cA", ["cA"])])
def test_a_pattern_may_except_chromosomes_from_being_reversed(imported, stated, turned):
    assert imported(f"chromosomes_reverse = {stated}").spec["ideograms"]["reverse"] == turned


def test_names_may_be_bold_and_italic(imported):
    result = imported("<ideogram> ; show_label = yes ; label_font = bolditalic ; </ideogram>")
    (names,) = result.built.batches("names")
    assert (names.bold, names.italics.tolist(), result.warnings) == (True, [(0, 1), (0, 1)], [])


def test_a_ribbon_between_two_points_is_a_line(imported):
    link = "<links> ; <link> ; file = a.txt ; ribbon = yes ; color = pred ; </link> ; </links>"
    result = imported(link, a_txt="cA 5 5 cB 5 5\ncA 100 200 cB 100 200\n")
    style = result.built.batches("links-link1")[0].style
    assert (style.stroke.tolist(), style.fill.tolist()) == ([0xFF0000FF, 0], [0, 0xFF0000FF])


def test_tagged_parts_stay_in_the_order_in_which_they_are_listed(imported):
    listed = "chromosomes_display_default = no ; chromosomes = cB[w]:0-301;cA[x]:0-301;cB[y]:600-701"
    assert imported(listed).spec["ideograms"]["show"] == ["cB:0-300", "cA:0-300", "cB:600-700"]


@pytest.mark.parametrize(
    ("keys", "starts"),
    [
        ("type = heatmap", [100, 50, 400]),
        ("type = highlight", [50, 100, 400]),
        ("type = scatter", [400, 100, 50]),
        ("type = scatter ; sort = value ; sort_direction = desc", [100, 50, 400]),
        ("type = heatmap ; sort = size", [400, 50, 100]),
    ],
)
def test_rows_that_overlap_are_drawn_in_circos_order(imported, keys, starts):
    result = imported(plot(keys), a_txt="cA 400 410 1\ncA 100 900 3\ncA 50 150 2\n")
    details = result.built.marks().style.details
    assert (details.table["start"].gather(details.row).to_list(), result.warnings) == (starts, [])


def test_rows_that_lie_apart_are_not_sorted(imported):
    assert "transform" not in imported(plot("type = heatmap"), a_txt=VALUES).spec["tracks"][0]


@pytest.mark.parametrize(("limit", "drawn"), [(4, 1), (5, 2), (7, 3)])
def test_a_record_limit_counts_both_lines_of_a_link(imported, limit, drawn):
    rows = "".join(f"x{at} cA {at} {at}\nx{at} cB {at} {at}\n" for at in range(3))
    result = imported(f"<links> ; <link> ; file = a.txt ; record_limit = {limit} ; </link> ; </links>", a_txt=rows)
    assert result.built.account()[1] == drawn


def test_a_highlight_on_the_ideogram_stays_there(imported):
    highlight = "<highlights> ; <highlight> ; file = a.txt ; ideogram = yes ; </highlight> ; </highlights>"
    marks = imported(highlight, a_txt="cA 0 99 r0=0.1r,r1=0.2r\n").built.marks()
    assert (np.ravel(marks.r0).tolist(), np.ravel(marks.r1).tolist()) == ([900], [1000])


@pytest.mark.parametrize(
    ("limits", "bounds"), [("min = -1 ; max = 3", ("25%", "100%")), ("min = 1 ; max = 5", ("0%", "75%"))]
)
def test_relative_bounds_of_spaced_axes_are_also_measured_from_zero(imported, limits, bounds):
    axis = "<axes> ; <axis> ; spacing = 0.25r ; y0 = 0r ; y1 = 1r ; </axis> ; </axes>"
    grid = imported(plot(f"type = line ; {limits} ; {axis}"), a_txt=VALUES).spec["tracks"][0]["grid"]
    assert (grid["min"], grid["max"]) == bounds
