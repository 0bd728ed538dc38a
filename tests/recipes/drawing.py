"""Runs `draw` on files that a test makes up."""

import re
from dataclasses import dataclass
from pathlib import Path

from lxml import etree


@dataclass
class Drawn:
    said: str
    svg: str
    report: dict

    @property
    def recipe(self):
        return next(iter(re.findall(r"The recipe is '(\w+)'", self.said)), None)

    @property
    def words(self):
        """Each text of the figure, and each line that is bent."""
        elements = etree.fromstring(self.svg.encode()).iter("{*}text", "{*}desc")
        return ["".join(each.itertext()) for each in elements]

    @property
    def paths(self):
        return {Path(source["path"]).name for layer in self.report["layers"] for source in layer["sources"]}


def saved(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(content, encoding="utf-8")
    return [f"./{name}" for name in files]
