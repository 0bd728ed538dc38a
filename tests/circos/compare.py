"""Draws each case with Circos and with `circspec import`, and compares the two SVGs.

    python -m tests.circos.compare [--keep FOLDER] [CASE...]

The programs cut one picture into different shapes, so both SVGs are rendered, without text or smoothing. A pixel is
mismatched if the other picture does not have its colour within 0.2% of the radius. Texts are compared by their content
and their position.
"""

import argparse
import io
import math
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import resvg_py
from lxml import etree
from PIL import Image

from circspec.backends.svg import write_svg
from circspec.compiler.build import Build
from circspec.tools.circos import translate
from tests.circos.made_up import CASE_NAMES, write_cases

RADIUS = 1000  # px, in every case
REACH = 2  # px
LEVELS = 2  # of 255, for the rounding of opacities
MOST_MISMATCHED = 0.001  # of the inked pixels: the programs join and cap strokes differently
TEXT_REACH = 0.02  # of the radius: the fonts differ, and Circos's SVG does not centre text on its angle


@dataclass(frozen=True)
class Outcome:
    inked: int
    mismatched: int
    texts: int
    texts_mismatched: int

    @property
    def passed(self):
        return self.inked > 0 and self.mismatched <= MOST_MISMATCHED * self.inked and not self.texts_mismatched


def pixels(svg):
    bare = re.sub(r"<text\b.*?</text>|<!DOCTYPE[^>]*>", "", svg, flags=re.DOTALL)
    png = resvg_py.svg_to_bytes(
        svg_string=bare, shape_rendering="crisp_edges", background="white", skip_system_fonts=True, dpi=96
    )
    return np.asarray(Image.open(io.BytesIO(bytes(png))).convert("RGB")).astype(np.int16)


def in_any_channel(flags):
    """The same as `flags.any(axis=2)`, which is slow on so short an axis."""
    return flags[..., 0] | flags[..., 1] | flags[..., 2]


def mismatched(first, second):
    """The places in `first` whose colour `second` does not have nearby."""
    y, x = np.nonzero(in_any_channel(np.abs(first - second) > LEVELS))
    for dy, dx in np.ndindex(2 * REACH + 1, 2 * REACH + 1):
        if math.hypot(dy - REACH, dx - REACH) <= REACH + 0.25:
            near = second[(y + dy - REACH) % len(second), (x + dx - REACH) % len(second)]
            apart = np.abs(first[y, x] - near).max(axis=1) > LEVELS
            y, x = y[apart], x[apart]
    return y, x


def texts(svg):
    """What each says, and the angle of its anchor."""
    root = etree.fromstring(svg.encode())
    centre = 0 if root.get("viewBox", "0").startswith("-") else float(root.get("width").removesuffix("px")) / 2
    found = []
    for text in root.iter("{*}text"):
        moved = re.search(r"translate\(([-\d.]+)[ ,]([-\d.]+)", text.get("transform", ""))
        x, y = map(float, moved.groups() if moved else (text.get("x"), text.get("y")))
        found.append(("".join(text.itertext()), math.atan2(x - centre, centre - y)))
    return found


def unmatched(first, second):
    def is_near(angle, other):
        return abs((angle - other + math.pi) % math.tau - math.pi) <= TEXT_REACH

    return [text for text, angle in first if not any(text == own and is_near(angle, at) for own, at in second)]


def compare(folder, case, with_picture=False):
    """Leaves both SVGs in the folder. `with_picture` adds a PNG of both, with the mismatched pixels in magenta."""
    command = ["circos", "-conf", f"{case}.conf", "-outputfile", f"{case}.circos", "-nopng", "-noparanoid"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"Circos fails on {case}.conf:\n{done.stdout[-3000:]}{done.stderr[:1000]}")
    spec = folder / f"{case}.yaml"
    spec.write_text(translate(folder / f"{case}.conf", folder).text)
    ours = write_svg(Build(spec).compiled.scene).decode()
    spec.with_suffix(".svg").write_text(ours)
    svgs = (folder / f"{case}.circos.svg").read_text(), ours
    theirs, ours = map(pixels, svgs)
    mismatches = mismatched(theirs, ours), mismatched(ours, theirs)
    inked = int(in_any_channel(theirs < 255).sum())
    if with_picture:
        for picture, places in zip((theirs, ours), mismatches, strict=True):
            picture[places] = 255, 0, 255
        Image.fromarray(np.hstack([theirs, ours]).astype(np.uint8)).save(folder / f"{case}.png", compress_level=1)
    words = [texts(svg) for svg in svgs]
    lost = unmatched(*words) + unmatched(*reversed(words))
    return Outcome(inked, max(len(y) for y, _ in mismatches), len(words[0]), len(lost))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASE_NAMES)
    parser.add_argument("--keep", type=Path, help="a folder for the figures")
    arguments = parser.parse_args()
    failed = False
    with tempfile.TemporaryDirectory() as scratch:
        write_cases(folder := arguments.keep or Path(scratch))
        print(f"{'case':12}{'inked px':>10}{'mismatched':>12}{'texts':>7}{'mismatched':>12}")
        for case in arguments.cases:
            each = compare(folder, case, with_picture=bool(arguments.keep))
            failed |= not each.passed
            verdict = "" if each.passed else "  DIFFERS"
            print(
                f"{case:12}{each.inked:10}{each.mismatched:12}{each.texts:7}{each.texts_mismatched:12}{verdict}",
                flush=True,
            )
    return failed


if __name__ == "__main__":
    sys.exit(main())
