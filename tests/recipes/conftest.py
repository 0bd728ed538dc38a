import json
from pathlib import Path

import pytest

from tests.recipes.drawing import Drawn, saved
from tests.support import run


@pytest.fixture
def drawn(here):
    def draw(files, *arguments, named=None):
        paths = saved(files)
        result = run("draw", *(named or paths), *arguments, "-o", "out.svg", "--report", "report.json")
        assert result.exit_code == 0, result.stderr
        return Drawn(result.stderr, Path("out.svg").read_text("utf-8"), json.loads(Path("report.json").read_bytes()))

    return draw
