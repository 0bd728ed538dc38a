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
        ("ascat.segments.txt", {"type": "histogram", "baseline": 2}),
        ("tumour_CNVs", {"type": "histogram", "baseline": 2}),
        ("tumour_ratio.txt", {"type": "scatter", "filter": "not is_missing(value)"}),
        ("scores.gistic", {"value": '-value if type == "Del" else value'}),
        ("bakta.tsv", {"type": "genes"}),
        ("features.tbl", {"type": "genes"}),
        ("amrfinder.tsv", {"label": "name", "color": {"field": "Class"}}),
    ],
)
def test_the_track_suits_the_tool(tmp_path, name, expected):
    (track,) = first_spec(tmp_path, SAMPLES / name)["tracks"]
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
