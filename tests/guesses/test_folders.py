"""A data file that is found outside the spec's folder is named. All data is made up."""

import pytest

from circspec.compiler.build import Build
from tests.support import PLAIN, Built


def build(folder, path="cnv.txt", data_path="."):
    for name in ("b/figs", "data"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    (folder / "data/cnv.txt").write_text("cA 0 500 1\n")
    spec = folder / "b/figs/plot.yaml"
    top = PLAIN.replace("radius: 300", f"radius: 300, data_path: {data_path}")
    spec.write_text(f"{top}tracks: [{{type: histogram, data: {path}}}]")
    return Built(Build(spec))


def test_a_file_from_a_folder_that_circos_searches_is_named_in_a_note(tmp_path):
    built = build(tmp_path)
    (note,) = built.figure.diagnostics
    assert (note.severity, note.code) == ("note", "guessed_folder")
    assert str(tmp_path / "data/cnv.txt") in note.message
    assert "'../../data/cnv.txt'" in note.hint
    assert built.report["layers"][0]["sources"][0]["guessed"]


@pytest.mark.parametrize("keys", [{"path": "../../data/cnv.txt"}, {"data_path": "../../data"}])
def test_a_path_or_data_path_confirms_the_folder(tmp_path, keys):
    assert list(build(tmp_path, **keys).figure.diagnostics) == []
