"""The layers that `circspec init` chooses for the tables of particular tools. All data here is made up."""

import pytest
import yaml
from click.testing import CliRunner

import circspec
from circspec.cli import main
from tests.readers.text_support import SAMPLES


def first_spec(folder, path):
    result = CliRunner().invoke(main, ["init", str(path), "-o", str(folder / "plot.yaml")])
    assert result.exit_code == 0, result.stderr
    figure = circspec.build(folder / "plot.yaml")
    assert [each.message for each in figure.diagnostics if each.severity == "warning"] == []
    return yaml.safe_load((folder / "plot.yaml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("chip.bim", {"type": "tile"}),
        ("repeats.out", {"type": "tile", "color": {"field": "repeat_class"}}),
        ("full_table.tsv", {"color": {"field": "type"}}),
        ("pileup.bed", {"type": "scatter", "max": 100}),
        ("pop.Tajima.D", {"type": "histogram", "name": "TajimaD"}),
        ("ascat.segments.txt", {"type": "histogram", "baseline": "ploidy"}),
        ("tumour_CNVs", {"type": "histogram", "baseline": 2}),
        ("tumour_ratio.txt", {"type": "scatter", "filter": "not is_missing(value)"}),
        ("scores.gistic", {"value": '-value if type == "Del" else value'}),
        ("bakta.tsv", {"type": "genes"}),
        ("features.tbl", {"type": "genes"}),
        ("amrfinder.tsv", {"label": "name", "color": {"field": "Class"}}),
    ],
)
def test_the_track_suits_the_tool(tmp_path, name, expected):
    track, *_ = first_spec(tmp_path, SAMPLES / name)["tracks"]
    assert {key: track.get(key) for key in expected} == expected


def test_mutations_are_on_the_genome_of_their_build(tmp_path):
    assert first_spec(tmp_path, SAMPLES / "mutations.maf")["ideograms"]["genome"] == "hg19"


def test_syri_has_two_genomes_even_if_their_names_are_the_same(tmp_path):
    (tmp_path / "syri.out").write_text((SAMPLES / "syri.out").read_text().replace("q1", "r1"))
    spec = first_spec(tmp_path, tmp_path / "syri.out")
    assert [spec["links"][0]["data"][key] for key in ("group", "group2")] == ["Target", "Query"]


def test_each_modification_gets_its_own_ring(tmp_path):
    text = (SAMPLES / "pileup.bed").read_text()
    (tmp_path / "a.bed").write_text(text + text.replace("\tm\t", "\th\t"))
    tracks = first_spec(tmp_path, tmp_path / "a.bed")["tracks"]
    assert [track["filter"] for track in tracks] == ['name == "h"', 'name == "m"']


def test_windows_in_a_bed_file_are_drawn_by_their_scores(tmp_path):
    (tmp_path / "a.bed").write_text("".join(f"cA\t{50 * at}\t{50 * at + 50}\tGC\t0.{at % 7}\n" for at in range(30)))
    assert first_spec(tmp_path, tmp_path / "a.bed")["tracks"][0]["value"] == "score"


def test_samples_that_share_their_segments_get_a_ring_each(tmp_path):
    rows = [f"cA,{90 * at},{90 * at + 90},{sample},0.{at},0.5,0.2\n" for at in range(4) for sample in "xy"]
    (tmp_path / "a.csv").write_text("chr,start,end,sample,u1,u2,u3\n" + "".join(rows))
    assert [track["series"] for track in first_spec(tmp_path, tmp_path / "a.csv")["tracks"]] == ["sample"] * 3


def test_markers_with_no_p_value_are_left_out_without_a_warning(tmp_path):
    (tmp_path / "a.csv").write_text("SNP,CHR,BP,P\nrs1,1,5000,0.1\nrs2,1,9000,NA\nrs3,2,7000,0.5\n")
    assert first_spec(tmp_path, tmp_path / "a.csv")["tracks"][1]["filter"] == "value >= 0"


def test_windows_with_named_columns_are_drawn_by_their_numbers(tmp_path):
    rows = "".join(f"cA\t{50 * at}\t{50 * at + 50}\tunknown\t{at % 7}\t{at % 5}\t{at % 3}\n" for at in range(30))
    (tmp_path / "a.bed").write_text("#chrom\tstart\tend\tregion\t1X\t5X\t10X\n" + rows)
    assert first_spec(tmp_path, tmp_path / "a.bed")["tracks"][0]["value"] == ["1X", "5X", "10X"]


def test_a_table_that_is_only_named_as_a_gff_is_read_by_its_header(tmp_path):
    (tmp_path / "a.gff").write_text(
        "gene\tchr\tstrand\ttxstart\ttxend\tid\tsymbol\tkind\ng1\tcA\t-\t41\t900\tW1\tabc\tx\n"
    )
    assert [track["data"] for track in first_spec(tmp_path, tmp_path / "a.gff")["tracks"]] == ["a.gff"]


def test_loci_of_very_many_traits_get_no_circle_for_each(tmp_path):
    rows = "".join(f"t{at}\tcA\t{70 * at}\t{70 * at + 9}\t{at % 9}.5\n" for at in range(400))
    (tmp_path / "a.tsv").write_text("trait\tchr\tstart\tend\teffect\n" + rows)
    assert [track["type"] for track in first_spec(tmp_path, tmp_path / "a.tsv")["tracks"]] == ["histogram"]
