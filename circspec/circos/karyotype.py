"""The chromosomes: from the configuration's files, or built in where it names Circos's own."""

import re
from functools import cached_property
from pathlib import Path
from typing import Any

from msgspec import Struct

from circspec.circos.paths import Finder
from circspec.circos.settings import Settings, listed
from circspec.circos.stock import StockKaryotype, stock_karyotype
from circspec.data import readers
from circspec.data.genomes import find_genome
from circspec.data.table import Request, Sequence
from circspec.diagnostics import Log, error
from circspec.records import replace


class Karyotype(Struct, frozen=True, dict=True):
    chromosomes: dict[str, Sequence]  # by Circos's names, in the files' order
    sources: list[Path | StockKaryotype]
    built_in: dict[str, Sequence]  # what a built-in genome calls them

    @cached_property
    def names(self) -> list[str]:
        return list(self.chromosomes)

    @cached_property
    def by_number(self) -> list[str]:
        """Circos's own order: by prefix and number, and then those that have no number."""

        def key(name: str) -> tuple[bool, str, int]:
            match = re.match(r"(\D*)(\d{1,18})", name)
            return (False, match[1], int(match[2])) if match else (True, name, 0)

        return sorted(self.names, key=key)

    @property
    def prefixes(self) -> list[str]:
        return [source.prefix for source in self.sources if isinstance(source, StockKaryotype)]

    def source_keys(self) -> dict[str, Any]:
        if not self.prefixes:
            return {"karyotype": self.sources if len(self.sources) > 1 else self.sources[0]}
        groups = [
            {"name": f"file{at}", "karyotype": source}
            if isinstance(source, Path)
            else {"name": source.prefix, "genome": source.genome}
            for at, source in enumerate(self.sources, 1)
        ]
        return {"groups": groups, "group_labels": False} if len(groups) > 1 else {"genome": groups[0]["genome"]}

    def circos_name(self, end: str) -> str:
        """An expression for what Circos calls a row's chromosome. `end` is 2 for a link's second."""
        if not self.prefixes:
            return f"chrom{end}"
        if len(self.sources) == 1:
            return f'replace(chrom{end}, "^[Cc]hr", "{self.prefixes[0]}")'
        renamed = f'group{end} + replace(chrom{end}, "^.*[Cc]hr", "")'
        mixed = len(self.prefixes) < len(self.sources)
        return f'(chrom{end} if startswith(group{end}, "file") else {renamed})' if mixed else f"({renamed})"


def read_karyotype(root: Settings, finder: Finder) -> Karyotype:
    place, names = root.place("karyotype"), listed(root.text("karyotype"))
    if not names:
        raise error(
            "missing_key",
            "the configuration names no karyotype",
            place,
            "add karyotype = FILE, or import the main file",
        )
    karyotype = Karyotype({}, [], {})
    for name in names:
        if path := finder.find(name, place):
            sequences = readers.read(path, str(path), Request("sectors"), Log()).sequences
            karyotype.sources.append(path)
            karyotype.chromosomes.update((each.name, each) for each in sequences if each.end > each.start)
        elif stock := stock_karyotype(Path(name).name):
            karyotype.sources.append(stock)
            for each in find_genome(stock.genome).sequences:
                if each.primary or stock.genome == "sacCer3":
                    own = _as_in_circos(each, stock)
                    karyotype.chromosomes[own.name], karyotype.built_in[own.name] = own, each
        else:
            raise error("missing_file", f"cannot find the karyotype '{name}'", place, finder.hint)
    return karyotype


def _as_in_circos(sequence: Sequence, stock: StockKaryotype) -> Sequence:
    number = sequence.name[len("chr") :]
    label = f"chr{number}" if stock.genome == "TAIR10" else number.lower() if stock.lower_case else number
    color = "black" if stock.plain else f"chr{number.lower()}"
    return replace(sequence, name=stock.prefix + number, label=label, color=color)
