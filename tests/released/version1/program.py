"""A user's program, written for this release. `failures` names what did not work as it did then."""

from pathlib import Path

import pandas as pd
import polars as pl

import circspec

depth = {"chrom": ["chr1", "chr2"], "start": [0, 0], "end": [9e7, 5e7], "value": [31.5, 12.0]}
spec = {"ideograms": {"genome": "hg38"}, "tracks": [{"id": "depth", "type": "histogram", "data": "mine"}]}
figure = circspec.build(spec, {"mine": pd.DataFrame(depth)}, strict=True)
figure.save("depth.pdf")
figure.save(Path("depth.png"), dpi=40)
place = figure.locate("depth", "chr1", at=5e7, value=20)
back = figure.locate("depth", "chr1", angle=place["angle"], radius=place["radius"])
cells = []


def by_hand(cell):
    cells.append((cell.sector, cell.index, cell.start, cell.rows.height))
    if cell.end > cell.start and cell.max > cell.min and cell.end_angle != cell.start_angle and cell.r1 > cell.r0:
        cell.points(cell.rows["start"], cell.rows["value"], size=1, color="#010101", shape="square")
        cell.line([0, 1e7], [15, 20], color="#020202", stroke_width=2)
        cell.polygon([0, 1e7, 2e7], [15, 20, 15], color="#030303")
        cell.segments(cell.start, 20, cell.end, 20, color="#040404", stroke_width=1)
        cell.rects(3e7, 15, 4e7, 20, color="#050505")
        cell.text(6e7, 20, "by hand", color="#060606", font_size=8, facing="radial")


track = {"type": "panel", "draw_with": "mine", "data": pl.DataFrame(depth)}
drawn = circspec.build({"ideograms": {"genome": "hg38"}, "tracks": [track]}, functions={"mine": by_hand})
sample = circspec.build("gallery/cohort/sample.yaml", params={"sample": "P02"})
try:
    circspec.build({"tracks": [{"type": "histogram", "data": "missing.bed"}]})
    fault = None
except circspec.CircspecError as raised:
    fault = raised.diagnostics[0]

checks = {
    "files": Path("depth.pdf").read_bytes()[:4] == b"%PDF" and Path("depth.png").read_bytes()[1:4] == b"PNG",
    "svg": figure.svg == figure.render("svg").decode() and 'id="track-depth"' in figure.svg,
    "html": b"<html" in figure.render("html"),
    "font": b"@font-face" in figure.render(embed_font=True),
    "report": (figure.report["layers"][0]["read"], figure.report["layers"][0]["drawn"]) == (2, 2),
    "locate": round(back["at"] / 1e5) == 500 and round(back["value"]) == 20 and {"x", "y"} <= back.keys(),
    "cells": ("chr2", 1, 0, 1) in cells,
    "marks": all(f"#0{digit}0{digit}0{digit}" in drawn.svg for digit in range(1, 7)),
    "params": ">P02<" in sample.svg,
    "inputs": {path.name for path in sample.inputs} >= {"house.yaml", "made-up.cohort.seg.gz"},
    "fault": isinstance(fault, circspec.Diagnostic) and (fault.severity, fault.code) == ("error", "missing_file"),
    "message": "missing.bed" in fault.message and hasattr(fault, "place") and hasattr(fault, "hint"),
}
failures = [name for name, holds in checks.items() if not holds]
