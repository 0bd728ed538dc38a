import textwrap
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pytest

from circspec.compiler.build import Build
from circspec.tools.circos import translate
from tests.support import Built

# The ideogram runs from 900 to 1000 px. With no gaps, cA takes 200 degrees and cB 160: five positions a degree.
BASE = """
karyotype = karyotype.txt
<ideogram>
radius = 1000p
thickness = 100p
fill = yes
</ideogram>
<image>
<<include etc/image.conf>>
</image>
<<include etc/colors_fonts_patterns.conf>>
<<include etc/housekeeping.conf>>
"""
KARYOTYPE = "chr - cA A 0 1000 red\nchr - cB B 0 800 blue\n"


@dataclass
class Imported:
    path: Path
    diagnostics: tuple

    @property
    def text(self):
        return self.path.read_text()

    @property
    def warnings(self):
        return [(each.place.line, each.message) for each in self.diagnostics]

    @cached_property
    def spec(self):
        return Build(self.path).validated[1].plain()

    @cached_property
    def built(self):
        return Built(Build(self.path))


@pytest.fixture
def imported(tmp_path):
    """In a configuration, ` ; ` stands for a new line. A file's name has `_` for its dot."""

    def run(configuration, base=BASE, params=None, **files):
        for name, content in ({"karyotype_txt": KARYOTYPE} | files).items():
            (tmp_path / ".".join(name.rsplit("_", 1))).write_text(content)
        source = tmp_path / "circos.conf"
        source.write_text(textwrap.dedent(configuration).replace(" ; ", "\n") + base)
        translation = translate(source, tmp_path / "out", params)
        (tmp_path / "out").mkdir(exist_ok=True)
        (path := tmp_path / "out" / "plot.yaml").write_text(translation.text)
        return Imported(path, translation.diagnostics)

    return run
