import json
import os
import pty
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from circspec.cli import main
from circspec.compiler.build import Build
from circspec.diagnostics import error
from circspec.formats.io.binary import library_errors
from tests.support import COMMAND, PLAIN, run

ROOT = Path(__file__).parents[2]
SPEC = PLAIN + "tracks: [{id: t, type: scatter, data: a.txt}]\n"
TEMPLATE = "figure: {title: '${sample}'}\ntracks: [{type: tile, data: '${sample}.txt'}]\n"


def test_build_writes_beside_the_spec_and_says_nothing(here):
    result = run("build", here.write(SPEC, a_txt="cA 1 2 3\n"))
    assert (result.exit_code, result.output) == (0, "")
    assert run("build", "plot.yaml", "-o", "-").stdout == Path("plot.svg").read_text()


def test_a_warning_is_reported_and_fails_a_strict_build(here):
    here.write(SPEC, a_txt="cA 1 2 3\nx 1 2 3\n")
    strict = run("build", "plot.yaml", "--strict", "--report", "r.json")
    assert (strict.exit_code, Path("plot.svg").exists()) == (1, False)
    assert strict.stderr.startswith("a.txt:2:1: warning: 1 row dropped: no sector is named 'x'\n  2 | x 1 2 3\n  hint:")
    assert run("build", "plot.yaml", "--report", "r.json").exit_code == 0
    report = json.loads(Path("r.json").read_text())
    columns = {"chrom": "column1", "start": "column2", "end": "column3", "value": "column4"}
    sources = [{"path": "a.txt", "format": "circos", "columns": columns, "guessed": False}]
    assert report["layers"] == [
        {"id": "t", "read": 2, "drawn": 1, "dropped": {"unknown_sector": 1}, "sources": sources}
    ]
    assert report["diagnostics"][0].keys() == {"severity", "code", "message", "file", "line", "hint"}


def test_a_failed_build_leaves_the_old_figure_and_reports_why(here):
    here.write(SPEC, a_txt="cA 1 2 3\ncA 1 x 3\ncA 1 2 3\n", plot_svg="old")
    result = run("build", "plot.yaml", "--report", "r.json")
    assert (result.exit_code, Path("plot.svg").read_text()) == (1, "old")
    assert result.stderr.startswith("a.txt:2:6: error:")
    assert json.loads(Path("r.json").read_text())["diagnostics"][0]["line"] == 2


def test_emit_validate_layout_and_locate(here):
    here.write(SPEC, a_txt="cA 100 100 3\n")
    assert json.loads(run("build", "plot.yaml", "--emit", "spec").stdout)["tracks"][0]["margin"] == 0.012
    assert '"kind":"glyphs"' in run("build", "plot.yaml", "--emit", "ir").stdout
    assert (run("validate", "plot.yaml").exit_code, run("validate", "plot.yaml", "none.yaml").exit_code) == (0, 1)
    assert not Path("plot.svg").exists()
    assert json.loads(run("layout", "plot.yaml", "--json").stdout)["tracks"][0]["cells"][1]["start_angle"] == 200
    assert "t      cB      200" in run("layout", "plot.yaml").stdout
    found = run("locate", "plot.yaml", "--track", "t", "--sector", "cA", "--at", "0.1kb", "--value", "3")
    assert list(json.loads(found.stdout).items())[:3] == [("at", 100), ("value", 3), ("angle", 20)]
    assert "t: cA" in run("build", "plot.yaml", "--guides", "-o", "-").stdout


def test_what_is_built_in():
    assert json.loads(run("schema").stdout)["title"] == "circspec"
    assert "GRCh38" in run("genomes").stdout
    assert "248956422" in run("genomes", "hg38").stdout


@pytest.mark.parametrize(
    "arguments",
    [
        "build",
        "build a.yaml -o a.gif",
        "build a.yaml b.yaml -o a.svg",
        "build a.yaml --dpi 9",
        "build a.yaml --set x",
        "locate a --track t --sector s",
    ],
)
def test_wrong_usage_exits_with_2(arguments):
    assert run(*arguments.split()).exit_code == 2


@pytest.mark.parametrize("name", main.commands)
def test_every_help_gives_an_example(name):
    assert f"circspec {name}" in run(name, "--help").stdout.partition("Example")[2]


def test_help_imports_neither_polars_nor_numpy():
    found = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "circspec", "--help"], capture_output=True, text=True
    )
    assert "click" in found.stderr
    assert not any(name in found.stderr for name in ("polars", "numpy"))


@pytest.mark.parametrize("spec", ["cancer", "synteny"])
def test_the_bytes_do_not_depend_on_hash_seed_locale_or_threads(spec):
    changed = {"PYTHONHASHSEED": "7", "LC_ALL": "de_DE.ISO-8859-1", "POLARS_MAX_THREADS": "5", "PYTHONUTF8": "0"}
    found = subprocess.run(
        [COMMAND, "build", ROOT / f"specs/{spec}.yaml", "-o", "-"], env=os.environ | changed, capture_output=True
    )
    assert found.stdout == (ROOT / f"docs/gallery/{spec}.svg").read_bytes()


def test_check_fails_on_a_stale_figure_and_says_what_changed(here):
    here.write(SPEC, a_txt="cA 1 2 3\n")
    assert "has not been built" in run("build", "plot.yaml", "--check").stderr
    run("build", "plot.yaml")
    built = Path("plot.svg").read_bytes()
    assert run("build", "plot.yaml", "--check").exit_code == 0
    stale = run("build", "plot.yaml", "--check", "--set", "tracks.t.color=red")
    assert (stale.exit_code, "track-t" in stale.stderr, Path("plot.svg").read_bytes()) == (1, True, built)


def test_a_sample_sheet_makes_a_figure_each_and_one_failure_stops_no_other(here):
    here.write(
        TEMPLATE, **{"01_txt": "c 1 2\n", "b_txt": "c 1 2\n", "s_csv": "\ufeffsample;unused\r\n01;x\r\nlost;\r\nb;\r\n"}
    )
    result = run(
        "build", "plot.yaml", "--samples", "s.csv", "-o", "out/${sample}.svg", "--jobs", "2", "--report", "r.json"
    )
    assert (result.exit_code, sorted(path.name for path in Path("out").iterdir())) == (1, ["01.svg", "b.svg"])
    assert "1 of 3 failed: out/lost.svg" in result.stderr
    assert run("build", "plot.yaml", "--set", "sample=01", "-o", "-").stdout == Path("out/01.svg").read_text()
    assert [len(each["layers"]) for each in json.loads(Path("r.json").read_text())["builds"]] == [1, 0, 1]


def test_many_specs_go_beside_themselves_or_to_a_folder(here):
    here.write(PLAIN, other_yaml=PLAIN)
    assert (
        run("build", "plot.yaml", "other.yaml").exit_code
        == run("build", "plot.yaml", "other.yaml", "-o", "out/").exit_code
        == 0
    )
    assert sorted(map(str, Path().rglob("*.svg"))) == ["other.svg", "out/other.svg", "out/plot.svg", "plot.svg"]


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_follows_the_depfile(here):
    here.write(
        "extends: base.yaml\ntracks: [{type: tile, data: 'a #1.txt'}]", base_yaml=PLAIN, **{"a #1_txt": "cA 1 2\n"}
    )
    Path("Makefile").write_text("plot.svg:\n\t@true\n-include plot.d\n")
    run("build", "plot.yaml", "--depfile", "plot.d")
    for name in ("base.yaml", "a #1.txt"):
        os.utime("plot.svg", (time.time() + 10,) * 2)
        assert subprocess.run(["make", "-q", "plot.svg"], env={"PATH": os.environ["PATH"]}).returncode == 0
        os.utime(name, (time.time() + 20,) * 2)
        assert subprocess.run(["make", "-q", "plot.svg"], env={"PATH": os.environ["PATH"]}).returncode == 1
        os.utime(name)


def test_the_snakefile_builds_the_cohort(tmp_path):
    shutil.copytree(ROOT / "specs", tmp_path / "specs", ignore=shutil.ignore_patterns("figures", ".snakemake"))
    folder, tools = tmp_path / "specs/cohort", Path(COMMAND).parent
    environment = os.environ | {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}", "XDG_CACHE_HOME": str(tmp_path)}
    found = subprocess.run(
        [tools / "snakemake", "--cores", "2"], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert found.returncode == 0, found.stderr
    assert [f">{name}<" in (folder / f"figures/{name}.svg").read_text() for name in ("P01", "P02", "P03")] == [True] * 3


@pytest.mark.parametrize("flag", ["-o", "--report", "--depfile"])
def test_an_output_that_is_an_input_is_refused(here, flag):
    here.write(PLAIN + "tracks: [{type: tile, data: a.svg}]", a_svg="cA 1 2\n")
    Path("link.svg").symlink_to("a.svg")
    result = run("build", "plot.yaml", flag, "link.svg")
    assert (result.exit_code, "also an input" in result.stderr, Path("a.svg").read_text()) == (1, True, "cA 1 2\n")


def test_a_full_disk_leaves_the_old_file_and_no_draft(here):
    import resource

    here.write("ideograms: {genome: hg38}", plot_svg="old")
    found = subprocess.run(
        [COMMAND, "build", "plot.yaml"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    )
    assert (found.returncode, found.stderr.partition(": File")[0]) == (1, "plot.svg: error: cannot write the file")
    assert (Path("plot.svg").read_text(), sorted(os.listdir())) == ("old", ["plot.svg", "plot.yaml"])  # noqa: PTH208


def test_a_folder_that_cannot_be_made_is_a_plain_error(here):
    result = run("build", here.write(PLAIN), "-o", "plot.yaml/x.svg")
    assert (result.exit_code, "cannot write" in result.stderr) == (1, True)


def test_a_closed_pipe_ends_quietly(here):
    here.write("ideograms: {genome: hg38}")
    with subprocess.Popen(
        [COMMAND, "build", "plot.yaml", "-o", "-"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)


def test_two_builds_to_one_output_leave_one_whole_figure(here):
    here.write("ideograms: {genome: hg38}", other_yaml="ideograms: {genome: mm10}")
    processes = [subprocess.Popen([COMMAND, "build", spec, "-o", "out.svg"]) for spec in ("plot.yaml", "other.yaml")]
    assert [process.wait() for process in processes] == [0, 0]
    assert Path("out.svg").read_text() in [run("build", spec, "-o", "-").stdout for spec in ("plot.yaml", "other.yaml")]


def test_a_slow_build_shows_progress_on_a_terminal_and_ctrl_c_ends_it_plainly(here):
    here.write(PLAIN, plot_svg="old")
    os.mkfifo("slow.yaml")  # nothing ever writes to it, so the build waits
    reading, writing = pty.openpty()
    with subprocess.Popen([COMMAND, "build", "slow.yaml", "-o", "plot.svg"], stderr=writing) as process:
        assert b"plot.svg: starting" in os.read(reading, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert os.read(reading, 10_000).endswith(b"circspec: interrupted\r\n")
    assert Path("plot.svg").read_text() == "old"
    os.close(reading)
    os.close(writing)


@pytest.mark.parametrize("sheet", ["Sample,size\na,200\n", "patient\na\n"])
def test_a_sample_sheet_that_misses_the_parameter_is_refused(here, sheet):
    here.write("params: {sample: b, size: 300}\n" + TEMPLATE, b_txt="c 1 2\n", s_csv=sheet)
    result = run("build", "plot.yaml", "--samples", "s.csv")
    assert (result.exit_code, "sample" in result.stderr.partition("hint")[2], list(Path().glob("*.svg"))) == (
        1,
        True,
        [],
    )


def test_each_output_is_written_and_a_warning_is_told_once(here):
    here.write(SPEC, a_txt="cA 1 2 3\nx 1 2 3\n")
    result = run("build", "plot.yaml", "-o", "a.svg", "-o", "a.png", "--dpi", "20")
    assert (result.exit_code, result.output.count("warning")) == (0, 1)
    assert (Path("a.svg").read_bytes()[:5], Path("a.png").read_bytes()[1:4]) == (b"<?xml", b"PNG")


@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_figure_is_compiled_once_for_all_its_outputs_even_if_that_fails(here, monkeypatch, workers):
    compiled, original = [], Build.compiled.func
    monkeypatch.setattr(Build.compiled, "func", lambda build: compiled.append(build) or original(build))
    here.write(TEMPLATE, a_txt="c 1 2\n", b_txt="c 1 x\nc 1 2\nc 1 2\n", s_csv="sample\na\nb\n")
    outputs = ["-o", "${sample}.svg", "-o", "${sample}.html", "-o", "copy/${sample}.svg"]
    result = run("build", "plot.yaml", "--samples", "s.csv", *outputs, "--jobs", workers, "--report", "r.json")
    assert (result.exit_code, len(compiled), result.stderr.count("error:")) == (1, 2, 1)
    assert "3 of 6 failed: b.svg, b.html, copy/b.svg" in result.stderr
    assert Path("a.svg").read_bytes() == Path("copy/a.svg").read_bytes()
    assert [len(each["layers"]) for each in json.loads(Path("r.json").read_text())["builds"]] == [1, 1, 1, 0, 0, 0]


def test_each_output_reports_only_its_own_notes_and_errors(here):
    here.write("figure: {title: 染}\nideograms: {sectors: [{name: a, length: 9}]}\n")
    result = run(
        "build", "plot.yaml", "-o", "a.png", "-o", "plot.yaml/a.svg", "-o", "a.svg", "--dpi", "20", "--report", "r.json"
    )
    builds = json.loads(Path("r.json").read_text(encoding="utf-8"))["builds"]
    assert [[each["code"] for each in own["diagnostics"]] for own in builds] == [["system_font"], ["cannot_write"], []]
    assert (result.exit_code, Path("a.svg").exists()) == (1, True)


def test_no_break_spaces_from_a_web_page_are_spaces(here):
    assert here(SPEC.replace(" ", "\u00a0"), a_txt="cA 1 2 3\n").figure.svg == here(SPEC).figure.svg


def test_a_library_on_another_thread_does_not_hide_messages(capfd):
    def read():
        with library_errors(error("damaged_file", "unused")):
            os.write(2, b"said by another build")

    with ThreadPoolExecutor(1) as pool:
        pool.submit(read).result()
    assert capfd.readouterr().err == "said by another build"
