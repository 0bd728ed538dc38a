"""The data files that the configurations in `cases` read."""

import math
import random
import shutil
from pathlib import Path

CASES = Path(__file__).parent / "cases"
CASE_NAMES = sorted(path.stem for path in CASES.glob("*.conf"))
LENGTHS = {"c1": 1_000_000, "c2": 800_000, "c3": 600_000, "c4": 400_000}


def _bins(size):
    return [(name, start, start + size - 1) for name, length in LENGTHS.items() for start in range(0, length, size)]


def _files():
    draw = random.Random(1)

    def place(most):
        name = draw.choice(list(LENGTHS))
        start = draw.randrange(LENGTHS[name] - most)
        return name, start, start + draw.randrange(most // 5, most)

    def link(at):
        name, start, end = place(40_000)
        return *place(40_000), name, *((end, start) if at % 4 == 0 else (start, end)), f"kind={'ab'[at % 2]}"

    stains = ("gneg", "gpos50", "acen", "gpos100")
    own = ("fill_color=blue", "r0=0.7r,r1=0.8r+20p", "stroke_color=red,stroke_thickness=4", "fill_color=(200,90,10)")
    chromosomes = [("chr", "-", name, name, 0, end, f"chr{at + 5}") for at, (name, end) in enumerate(LENGTHS.items())]
    bands = [
        ("band", name, f"p{at}", "p", start, end + 1, stains[at % 4])
        for at, (name, start, end) in enumerate(_bins(100_000))
    ]
    return {
        "karyotype": chromosomes + bands,
        "values": [(*each, round(draw.uniform(-1, 1), 3)) for each in _bins(25_000)],
        "smooth": [(*each, round(math.sin(each[1] / 60_000), 3)) for each in _bins(5_000)],
        "sparse": [
            (name, at, at + 15_000, draw.randint(1, 10)) for name, at, _ in _bins(50_000) if draw.random() < 0.7
        ],
        "stacked": [(*each, ",".join(map(str, draw.sample(range(1, 9), 3)))) for each in _bins(50_000)],
        "tiles": [place(120_000) for _ in range(70)],
        "connectors": [(name, start + 30_000, start + draw.randrange(90_000)) for name, start, _ in _bins(100_000)],
        "styled": [(name, start, end - 60_000, own[at % 4]) for at, (name, start, end) in enumerate(_bins(100_000))],
        "links": [link(at) for at in range(24)],
        "labels": [(name, start, end, f"gene{at}") for at, (name, start, end) in enumerate(_bins(100_000))],
        "reaching": [("c2", at * 90_000, at * 90_000, f"r1=0.{80 + 2 * at}r") for at in range(1, 8)],
        "patchy": [
            ("c3", at * 50_000, at * 50_000 + 49_999, at + 1, f"strand={('plus', 'minus')[at % 2]},name=n{at}{at // 2}")
            for at in range(8)
        ],
    }


def write_cases(folder):
    shutil.copytree(CASES, folder, dirs_exist_ok=True)
    for name, rows in _files().items():
        (folder / f"{name}.txt").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
