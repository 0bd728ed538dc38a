"""The specs, commands and Python calls of each release still work. Never edit a release's folder to make this pass."""

import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from tests.released import promises
from tests.support import run

RELEASES = sorted(Path(__file__).parent.glob("version*"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda own: own.name)


def lines_of(path):
    return [line for line in path.read_text("utf-8").splitlines() if line and not line.startswith("#")]


@pytest.fixture
def copied(release, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(release, tmp_path / "release"))


@pytest.mark.parametrize("kind", promises.KINDS)
def test_no_name_is_gone(release, kind):
    assert set(lines_of(release / f"{kind}.txt")) - set(promises.KINDS[kind]()) == set()


def test_every_spec_builds_whole(release):
    assert set(lines_of(release / "figures.txt")) - set(promises.figures(release)) == set()


def test_every_command_runs(release, copied):
    for line in lines_of(release / "commands.txt"):
        command, _, expected = line.partition("  # ")
        code, *words = shlex.split(expected)
        result = run(*shlex.split(command)[1:])
        assert result.exit_code == int(code), f"{command}\n{result.stderr}"
        assert [word for word in words if word not in result.output and not Path(word).is_file()] == [], command


def test_the_program_runs(release, copied):
    assert runpy.run_path("program.py")["failures"] == []
