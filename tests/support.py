"""Building small specs in tests, and reading their geometry back as numbers."""

import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from lxml import etree

from circspec import CircspecError, Figure
from circspec.cli import main
from circspec.compiler.build import Build
from circspec.ir import Texts
from circspec.lower.text import corners

SVG = "{http://www.w3.org/2000/svg}"
# cA runs from 0 to 200 degrees and cB on to 360, so a position is five times its angle.
PLAIN = """\
figure: {size: 800, radius: 300}
legend: false
ideograms:
  sectors: [{name: cA, length: 1000}, {name: cB, length: 800}]
  gap: 0
"""


@dataclass
class Built:
    build: Build

    def __post_init__(self):
        self.figure = Figure(self.build)
        self.scene = self.build.compiled.scene
        self.report = self.figure.report
        self.layout = self.figure.layout

    def group(self, name):
        def search(groups):
            for group in groups:
                if getattr(group, "id", None) == name:
                    return group
                if found := search(getattr(group, "children", ())):
                    return found
            return None

        return search(self.scene.groups)

    def batches(self, name, kind=object):
        return [batch for batch in self.group(name).batches() if isinstance(batch, kind) and len(batch)]

    def marks(self, track="track1", kind=object):
        """A track's one batch of this kind."""
        (batch,) = self.batches(f"track-{track}.marks", kind)
        return batch

    def links(self, layer="link1"):
        (batch,) = self.batches(f"links-{layer}")
        return batch

    def texts(self, name):
        """The lines of text in a group. A bent line is one, too."""
        return [text for batch in self.batches(name, Texts) for text, _ in lines_of(batch)]

    def account(self, index=0):
        layer = self.report["layers"][index]
        return layer["read"], layer["drawn"], layer["dropped"]

    def said(self, severity="warning"):
        return [each for each in self.figure.diagnostics if each.severity == severity]

    @property
    def xml(self):
        return etree.fromstring(self.figure.svg.encode())

    def text_corners(self):
        batches = [batch for group in self.scene.groups for batch in group.batches() if isinstance(batch, Texts)]
        return np.concatenate([corners(batch) for batch in batches])


@dataclass
class Workshop:
    """Writes a spec and its files to a folder, and builds it. A file's name has `_` for its dot: `a_txt="..."`."""

    folder: Path

    def write(self, spec, **files):
        for name, content in files.items():
            path = self.folder / ".".join(name.rsplit("_", 1))
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        path = self.folder / "plot.yaml"
        path.write_text(textwrap.dedent(spec), encoding="utf-8")
        return path

    def __call__(self, spec, **files):
        return Built(Build(self.write(spec, **files)))

    def plain(self, layers, **files):
        return self(PLAIN + textwrap.dedent(layers), **files)

    def faults(self, spec, **files):
        with pytest.raises(CircspecError) as caught:
            self(spec, **files)
        return [each for each in caught.value.diagnostics if each.severity == "error"]

    def fault(self, spec, **files):
        (only,) = self.faults(spec, **files)
        return only


def lines_of(texts):
    """Each line of a batch, with the index of its text or of its middle letter."""
    if texts.letters is None:
        return list(zip(texts.text, range(len(texts)), strict=True))
    middles = (np.flatnonzero(texts.letters.is_first) + np.flatnonzero(texts.letters.is_last)) // 2
    return list(zip(texts.letters.line[middles], middles, strict=True))


def polar(x, y):
    return np.degrees(np.arctan2(x, -np.asarray(y))) % 360, np.hypot(x, y)


def colors(values, count=None):
    """As `#rrggbb`, with `aa` where it is not opaque."""
    listed = np.broadcast_to(values, count or np.size(values)).tolist()
    return [f"#{color:08x}"[: 7 if color & 0xFF == 0xFF else 9] for color in listed]


COMMAND = str(Path(sys.executable).with_name("circspec"))


def run(*arguments):
    """The command line, in this process."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
