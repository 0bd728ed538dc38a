"""Reads the chromosomes from the configuration's karyotype files. Circos's own karyotypes are built in."""

import re
from functools import cached_property
from pathlib import Path
from typing import Any

from msgspec import Struct

from circspec import formats
from circspec.diagnostics import CircspecError, Log, error
from circspec.formats.table import Request, Sequence
from circspec.genome.names import Names
from circspec.tools.circos.config.paths import FileFinder
from circspec.tools.circos.config.reading import file_delimiter, read_as_circos
from circspec.tools.circos.config.settings import Settings, listed
from circspec.tools.circos.genome.stock_karyotypes import StockGenome, StockLengths, stock_karyotype

KaryotypeSource = Path | StockGenome | StockLengths


class Karyotype(Struct, frozen=True, dict=True):
    """All chromosomes of a configuration, and where they come from."""

    chromosomes: dict[str, Sequence]  # by Circos's names, in the files' order
    sources: list[KaryotypeSource]
    built_in: dict[str, Sequence]  # the same chromosomes in a built-in genome, by Circos's names
    file_colors: dict[str, str]  # the colours that a build will find in the karyotype files
    data: dict[Path, Any]  # how the spec names each file

    @cached_property
    def names(self) -> list[str]:
        return list(self.chromosomes)

    @cached_property
    def spellings(self) -> Names:
        """Matches names as loosely as a build does."""
        return Names(list(self.chromosomes.values()))

    @cached_property
    def by_number(self) -> list[str]:
        """Returns the names in Circos's order: by prefix and number, and then those without a number."""

        def key(name: str) -> tuple[bool, str, int]:
            match = re.match(r"(\D*)(\d{1,18})", name)
            return (False, match[1], int(match[2])) if match else (True, name, 0)

        return sorted(self.names, key=key)

    @property
    def prefixes(self) -> list[str]:
        return [source.prefix for source in self.sources if isinstance(source, StockGenome)]

    def source_keys(self) -> dict[str, Any]:
        if len(self.sources) == 1:
            return self._keys_of(self.sources[0])
        if all(isinstance(source, Path) for source in self.sources):
            return {"karyotype": list(self.data.values())}
        groups = [
            {"name": source.prefix if isinstance(source, StockGenome) else f"file{at}"} | self._keys_of(source)
            for at, source in enumerate(self.sources, 1)
        ]
        return {"groups": groups, "group_labels": False}

    def circos_name(self, end: str) -> str:
        """Returns an expression for Circos's name of a row's chromosome. `end` is "2" for a link's second end."""
        if not self.prefixes:
            return f"chrom{end}"
        if len(self.sources) == 1:
            return f'replace(chrom{end}, "^[Cc]hr", "{self.prefixes[0]}")'
        renamed = f'group{end} + replace(chrom{end}, "^.*[Cc]hr", "")'
        mixed = len(self.prefixes) < len(self.sources)
        return f'(chrom{end} if startswith(group{end}, "file") else {renamed})' if mixed else f"({renamed})"

    def _keys_of(self, source: KaryotypeSource) -> dict[str, Any]:
        if isinstance(source, StockLengths):
            sequences = source.sequences
            return {"sectors": [{"name": each.name, "length": each.end, "label": each.label} for each in sequences]}
        return {"karyotype": self.data[source]} if isinstance(source, Path) else {"genome": source.genome}


def _read(path: Path, root: Settings) -> tuple[tuple[Sequence, ...], dict[str, str]]:
    """Returns the chromosomes, and the keys that a spec needs to read them."""
    try:
        table, keys, _ = read_as_circos(path, Request("sectors"), "karyotype", file_delimiter(root))
    except CircspecError:
        # Any other file of lengths serves too.
        table, keys = formats.read(path, str(path), Request("sectors"), Log()), {}
    return table.sequences, keys


def read_karyotype(root: Settings, finder: FileFinder) -> Karyotype:
    place, names = root.place("karyotype"), listed(root.text("karyotype"))
    if not names:
        raise error(
            "missing_key",
            "the configuration does not specify a karyotype",
            place,
            "add karyotype = FILE, or import the main file",
        )
    karyotype = Karyotype({}, [], {}, {}, {})
    for name in names:
        if path := finder.find(name, place):
            sequences, keys = _read(path, root)
            karyotype.data[path] = {"path": path, **keys} if keys else path
            karyotype.sources.append(path)
            karyotype.chromosomes.update((each.name, each) for each in sequences if each.end > each.start)
            karyotype.file_colors.update((each.name, (each.color or "").lower()) for each in sequences)
        elif isinstance(stock := stock_karyotype(Path(name).name), StockGenome):
            karyotype.sources.append(stock)
            for each in stock.sequences:
                own = stock.as_in_circos(each)
                karyotype.chromosomes[own.name], karyotype.built_in[own.name] = own, each
        elif stock:
            karyotype.sources.append(stock)
            karyotype.chromosomes.update((each.name, each) for each in stock.sequences)
            if stock.has_bands and root.inner("ideogram").flag("show_bands"):
                hint = "copy this file from Circos to the configuration's folder, and import again"
                root.remarks.warn(f"the lengths in {Path(name).name} are built in, but not its bands", place, hint)
        else:
            raise error("missing_file", f"cannot find the karyotype '{name}'", place, finder.hint)
    return karyotype
