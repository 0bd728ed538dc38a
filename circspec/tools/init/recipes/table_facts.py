"""The facts about a table whose rows are names, and not places on a genome."""

import re
from functools import cached_property
from itertools import groupby

import numpy as np
import polars as pl

from circspec.formats.evidence.measures import is_identifier_header, is_measure
from circspec.formats.text.assemble import is_unnamed_column
from circspec.tools.init.data_file import DataFile

_MOST_CATEGORIES = 26
_LEAST_SQUARE = 4
_MOST_SEARCHED = 30  # columns
_LIST_SEPARATOR = r"\s*[;,|/]\s*"
_FUSION = r"^[A-Z][A-Z0-9][\w.-]*(--|::)[A-Z][A-Z0-9][\w.-]*$"
_FROM = re.compile(r"(?i)#?(from|source|orig|sender|ligand|donor|regulator|tf\b|(node|gene|protein|var|item).?[1a]$)")
_TO = re.compile(r"(?i)(to\b|to_|target|dest|receiver|receptor|recipient|(node|gene|protein|var|item).?[2b]$)")
_WEIGHT = re.compile(r"(?i)value|weight|flow|count|freq|n|amount|number|total|(combined.?)?score|prob")
_NOT_A_SIZE = re.compile(r"(?i)dist|ident|similar|corr|(?<![a-z])(ani|r|rho)(?![a-z])")
# Columns of the results of a test, which are not samples of one measurement.
_STATISTIC = re.compile(
    r"(?i)(adj\W?)?[pq][._ -]?(val(ue)?|adj(ust)?)s?|adj.p.val|fdr|"
    r"log2?.?(fc|fold.?change)|lfcse|basemean|aveexpr|logcpm|stat|z"
)
# Pairs of columns that show a table of tests or of places, though each alone may be a sample.
_NOT_SAMPLES = ({"p", "q"}, {"start", "end"}, {"start", "stop"}, {"minimum", "maximum"}, {"min", "max"})
_NOT_A_TRAIT = re.compile(r"(?i)^(lat|long?|latitude|longitude|day|month)$|colou?r$|url|image|licen[cs]e|accession")
# Numbers that only name a kind, such as a sequence type.
_CODE = re.compile(r"(?i)(?<![a-z])(ml)?st(?![a-z])|type|cluster|clade|lineage|group|baps|class")
_GENES = (re.compile(r"(?i)gene.?(symbols|names)"), re.compile(r"(?i)genes|gene.?ids?|core.?enrichment|intersections?"))
_IDS_OF_GENES = ("protein_id", "locus_tag", "ID", "Name", "name", "gene")


class TableFacts:
    """Every public property is a fact. `key` and `other_key` are added for a role that has `shares`."""

    def __init__(self, file: DataFile) -> None:
        self.file = file

    @property
    def cells(self) -> pl.DataFrame:
        return self.file.cells

    @property
    def is_table(self) -> bool:
        """Whether it is a plain table, with or without positions."""
        return self.cells.width > 1

    @cached_property
    def _texts(self) -> list[str]:
        return [name for name, kind in self.cells.schema.items() if kind == pl.String and self.cells[name].count()]

    @cached_property
    def numbers(self) -> list[str]:
        """The columns of measurements."""
        return [
            column.name
            for at, column in enumerate(self.cells)
            if column.dtype.is_numeric()
            and column.count()
            and not (at == 0 and (is_unnamed_column(column.name) or not (self._texts or self.is_bare_square)))
            and (column.dtype.is_float() or is_measure(column.name, column.head(200).to_list()))
        ]

    @cached_property
    def is_bare_square(self) -> bool:
        """Whether only the columns have names, and there is one row for each of them."""
        cells = self.cells
        is_named = not any(map(is_unnamed_column, cells.columns))
        is_square = cells.width == cells.height >= _LEAST_SQUARE and not self._texts and is_named
        # A first column that rises has the numbers of the rows.
        return is_square and not cells[:, 0].is_sorted() and not is_identifier_header(cells.columns[0])

    @cached_property
    def categories(self) -> list[str]:
        """The columns of text that divide the rows into few enough kinds to give each a colour."""
        counts = {name: self.cells[name].drop_nulls().n_unique() for name in self._texts if not self._is_colors(name)}
        return [name for name, count in counts.items() if 1 < count <= min(_MOST_CATEGORIES, self.cells.height / 1.5)]

    @cached_property
    def colors(self) -> str | None:
        """The column that holds colours."""
        return next(filter(self._is_colors, self._texts), None)

    def _is_colors(self, name: str) -> bool:
        return self.cells[name].str.contains(r"^#[0-9A-Fa-f]{6,8}$").all()

    @cached_property
    def row_names(self) -> str | None:
        """The first column that tells nearly all the rows apart."""
        first = [*self._texts[:3], *(each.name for each in self.cells[:, :1] if not each.dtype.is_float())]
        return next((name for name in first if self.cells[name].n_unique() >= 0.95 * self.cells.height), None)

    @property
    def by_row_names(self) -> object:
        """The table as a spec names it, for its `row_names` to be the sectors."""
        is_first = self.row_names in (None, self.cells.columns[0])
        return self.file.written if is_first else {"path": self.file.written, "columns": {"chrom": self.row_names}}

    @property
    def name_length(self) -> float:
        """The number of letters that all but a few names of rows stay within."""
        return self.cells[self.row_names].cast(pl.String).str.len_chars().quantile(0.95) or 0 if self.row_names else 0

    @property
    def has_lineages(self) -> bool:
        """Whether the rows are named by all their ranks, as in `k__Bacteria|p__Firmicutes`."""
        names = self.cells[self.row_names].cast(pl.String) if self.row_names else pl.Series([""])
        return names.str.contains(r"[|;] ?[a-z]__").sum() * 2 > len(names)

    @cached_property
    def cog_letters(self) -> str | None:
        """The column whose cells are the letters of COG classes, for a table with no header."""
        cells = {name: self.cells[name].drop_nulls() for name in self._texts if is_unnamed_column(name)}
        lettered = (name for name, own in cells.items() if own.str.contains(r"^[A-Z](,? ?[A-Z]){0,4}$").all())
        return next((name for name in lettered if {"J", "K", "L", "E", "C"} <= set(cells[name])), None)

    @cached_property
    def is_matrix(self) -> bool:
        """Whether the rows have names, and the columns are samples of one measurement."""
        numbers = self.numbers
        if len(numbers) < 2 or self.cells.height < 2 or not self.row_names or self.row_names in numbers:
            return False
        if any(map(_STATISTIC.fullmatch, numbers)) or len(self._texts) > len(numbers):
            return False
        headers = set(map(str.lower, numbers))
        are_lettered = all(len(name) == 1 for name in headers)
        if any(pair <= headers for pair in _NOT_SAMPLES) and not are_lettered:
            return False
        if self._texts and self.row_names not in self._texts:  # numbered patients, with their records
            return False
        return self._are_side_by_side(numbers) and (self._share_a_scale(numbers) or self.is_square)

    def _are_side_by_side(self, numbers: list[str]) -> bool:
        """The statistics in a tool's summary have columns of text between them, and samples do not."""
        is_number = dict.fromkeys(self._texts, False) | dict.fromkeys(numbers, True)
        kinds = [is_number[name] for name in self.cells.columns if name in is_number]
        runs = [sum(run) for _, run in groupby(kinds)]
        return max(runs) >= 0.8 * len(numbers)

    def _share_a_scale(self, numbers: list[str]) -> bool:
        sizes = pl.Series([self.cells[name].abs().mean() for name in numbers], dtype=pl.Float64)
        # In a table of abundances, some taxa are far rarer than others, and many cells are zero.
        are_abundances = len(numbers) > 12 and self.filled < 0.8
        are_codes = self.levels <= 16 and (sizes <= 16).all()
        return (sizes.quantile(0.9) or 0) <= 20 * (sizes.quantile(0.1) or 0) or are_abundances or are_codes

    @cached_property
    def is_square(self) -> bool:
        """Whether the rows and the columns name the same things."""
        if self.is_bare_square or not self.row_names or not self.numbers:
            return self.is_bare_square
        rows = {_loosely(name) for name in self.cells[self.row_names].cast(pl.String).drop_nulls()}
        return len(rows & set(map(_loosely, self.numbers))) * 2 > max(len(rows), len(self.numbers))

    @property
    def is_symmetric(self) -> bool:
        values = self.cells.select(self.numbers).cast(pl.Float64).to_numpy()
        return self.is_square and values.shape[0] == values.shape[1] and np.allclose(values, values.T, equal_nan=True)

    @property
    def is_triangular(self) -> bool:
        """Whether one half is empty, as in a matrix of distances."""
        values = self.cells.select(self.numbers).cast(pl.Float64).to_numpy()
        halves = (np.triu(~np.isnan(values), 1), np.tril(~np.isnan(values), -1))
        return self.is_square and not all(half.any() for half in halves)

    @property
    def has_unit_diagonal(self) -> bool:
        """Whether each thing is most like itself, as in a matrix of correlations or identities."""
        values = self.cells.select(self.numbers).cast(pl.Float64).to_numpy()
        return self.is_square and any((values.diagonal() == whole).all() for whole in (1, 100))

    @property
    def has_negatives(self) -> bool:
        return bool(self.numbers) and any(self.cells.select((pl.col(self.numbers) < 0).any()).row(0))

    @property
    def is_counts(self) -> bool:
        return bool(self.numbers) and all(self.cells.schema[name].is_integer() for name in self.numbers)

    @property
    def levels(self) -> int:
        """The number of different values in the first rows."""
        return self.cells.head(500).select(self.numbers).cast(pl.Float64).unpivot()["value"].n_unique()

    @property
    def filled(self) -> float:
        """The fraction of the cells that are neither missing nor zero."""
        if not self.numbers:
            return 0
        return float(self.cells.select((pl.col(self.numbers).fill_null(0) != 0).mean()).to_numpy().mean())

    @property
    def width(self) -> int:
        return len(self.numbers)

    @property
    def height(self) -> int:
        return self.cells.height

    # Pairs of names

    @cached_property
    def _ends(self) -> tuple[str, str] | None:
        """The two columns that name the ends of links: by their headers, or as they have names in common."""
        first, second = (next(filter(sign.match, self.cells.columns), None) for sign in (_FROM, _TO))
        if first and second and not self.file.is_placed:
            return first, second
        if not 2 <= len(self._texts) <= _MOST_SEARCHED or self.file.is_placed:
            return None
        first, second = self._texts[:2]
        one, other = (set(self.cells[name].drop_nulls()) for name in (first, second))
        # Two ids of one thing are mostly the same, or have names in common only within a row.
        same = (self.cells[first] == self.cells[second]).sum()
        are_ids = len(one) == self.height and same * 2 > len(one & other)
        are_alike = same * 2 > self.height or are_ids
        overlaps = len(one & other) * 4 >= min(len(one), len(other)) and not are_alike
        overlaps &= min(self.cells[first].count(), self.cells[second].count()) * 2 > self.height
        return (first, second) if overlaps or self.is_crossed else None

    @cached_property
    def is_crossed(self) -> bool:
        """Whether it is a matrix in long form: a number for each pair from two separate sets of names."""
        if self.cells.width != 3 or len(self._texts) != 2 or len(self.numbers) != 1:
            return False
        one, other = (set(self.cells[name]) for name in self._texts)
        are_repeated = max(len(one), len(other)) * 2 <= self.height
        return are_repeated and not one & other and self.cells.select(self._texts).is_unique().all()

    @property
    def source(self) -> str | None:
        return self._ends[0] if self._ends else None

    @property
    def target(self) -> str | None:
        return self._ends[1] if self._ends else None

    @property
    def weight(self) -> str | None:
        """The column with the size of each link."""
        numbers = [name for name in self.numbers if name not in (self._ends or ()) and not (self.cells[name] < 0).any()]
        is_sole_size = len(numbers) == 1 and not _NOT_A_SIZE.search(numbers[0]) and not _STATISTIC.fullmatch(numbers[0])
        return next(filter(_WEIGHT.fullmatch, numbers), numbers[0] if is_sole_size else None)

    @property
    def has_every_pair(self) -> bool:
        """Whether nearly all names are linked to each other. Then only the sizes of the links tell anything."""
        if self._ends is None or self.nodes <= 6:
            return False
        ends = [pl.col(name).cast(pl.String) for name in self._ends]
        pairs = self.cells.select(one=pl.min_horizontal(ends), other=pl.max_horizontal(ends)).n_unique()
        return pairs >= 0.9 * self.nodes * (self.nodes - 1) / 2

    @property
    def nodes(self) -> int:
        if self._ends:
            return len(set.union(*(set(self.cells[name]) for name in self._ends)))
        return self.height if self.is_square else self.height + self.width

    @property
    def has_two_sides(self) -> bool:
        """Whether no name is at both ends of links."""
        if self._ends is None:
            return not self.is_square
        return (
            not self.cells[self._ends[0]]
            .cast(pl.String)
            .is_in(self.cells[self._ends[1]].cast(pl.String).implode())
            .any()
        )

    @cached_property
    def fused(self) -> str | None:
        """The column in which most cells are two genes, as in `BCR::ABL1`."""
        pairs = (self.cells[name].head(50).str.contains(_FUSION) for name in self._texts[:_MOST_SEARCHED])
        return next((own.name for own in pairs if own.sum() > 0.8 * len(own)), None)

    @cached_property
    def lists(self) -> str | None:
        """The column in which most cells are lists of names."""

        def items(name: str) -> float:
            cells = self.cells[name].head(50).drop_nulls().str.strip_chars("[] ")
            is_list = cells.str.contains(rf"^\S+({_LIST_SEPARATOR}\S+)+$") & ~cells.str.contains(r"^\d+/\d+$|://")
            return float(is_list.sum()) / max(len(cells), 1)

        shares = {name: items(name) for name in self._texts[:_MOST_SEARCHED]}
        # Under a header for genes, many cells may have only one. Symbols read better than ids.
        headed = (name for sign in _GENES for name in shares if sign.fullmatch(name) and shares[name] > 0)
        return next(headed, None) or next((name for name in shares if shares[name] >= 0.6), None)

    # Names in common with another file

    def _names_by_column(self) -> dict[str, set[str]]:
        file = self.file
        if file.is_tree:
            return {"name": _as_set(file.rows["name"])}
        if self._ends and not self.is_crossed:
            return {self._ends[0]: _as_set(self.cells[self._ends[0]]) | _as_set(self.cells[self._ends[1]])}
        if self.lists:
            items = self.cells[self.lists].str.replace_all(_LIST_SEPARATOR, ";").str.split(";").explode()
            return {self.lists: _as_set(items)}
        if self.is_table:
            return self._whole_cells()
        return {name: _as_set(file.rows[name]) for name in _IDS_OF_GENES if name in file.rows.columns}

    def _whole_cells(self) -> dict[str, set[str]]:
        named = dict.fromkeys([self.cells.columns[0], *self._texts[:_MOST_SEARCHED]])
        return {name: _as_set(self.cells[name]) for name in named}

    def shared_with(self, other: "TableFacts") -> dict[str, object] | None:
        """Returns the facts of the pair of columns with most names in common, if that is half of either's names."""
        theirs = other._names_by_column()
        # A table of nodes may have a column of lists among its traits.
        own_names = self._whole_cells() if self.lists and not self._ends else self._names_by_column()
        pairs = [
            (len(mine & own), key, other_key)
            for key, mine in own_names.items()
            for other_key, own in theirs.items()
            if len(mine & own) * 2 >= min(len(mine), len(own)) > 1
        ]
        if not pairs:
            return None
        _, key, other_key = max(pairs, key=lambda pair: pair[0])
        return {"key": key, "other_key": other_key} | self._around(key)

    def _around(self, key: str) -> dict[str, object]:
        """The facts that depend on the key. In a long table, a key has a row for each `series`, with its `measure`."""
        categories, numbers = (
            [name for name in own if name != key and not _NOT_A_TRAIT.search(name) and self.cells[name].n_unique() > 1]
            for own in (self.categories, self.numbers)
        )
        # Bars from zero would hide how years differ.
        categories += [name for name in numbers if self.cells[name].drop_nulls().is_between(1800, 2100).all()]
        numbers = [name for name in numbers if name not in categories and not self._is_code(name)]
        has_one_row_each = self.cells[key].n_unique() >= 0.95 * self.cells.n_unique()
        others = [name for name in self.cells.columns if name != key and not self.cells.schema[name].is_float()]
        series = None if has_one_row_each else next((own for own in others if self._is_series(key, own)), None)
        # Another column of names could be taken for the key.
        rivals = [name for name in self._texts if name != key and self.cells[name].n_unique() > _MOST_CATEGORIES]
        keyed: dict[str, object] = {"path": self.file.written, "columns": {"chrom": key}}
        if all(map(is_unnamed_column, self.cells.columns)):  # whole numbers could be taken for positions
            keyed["format"] = "table"
        is_plain = key == self.cells.columns[0] and not rivals and "format" not in keyed
        return {
            "keyed": self.file.written if is_plain else keyed,
            "has_one_row_each": has_one_row_each,
            "categories": categories,
            "numbers": numbers,
            "is_one_measure": self._share_a_scale(numbers),
            "series": series,
            "measure": next((name for name in (*numbers, *categories) if name != series), None),
        }

    def _is_code(self, name: str) -> bool:
        return self.cells.schema[name].is_integer() and _CODE.search(name) is not None

    def _is_series(self, key: str, name: str) -> bool:
        return self.cells[name].n_unique() <= 60 and self.cells.n_unique([key, name]) >= 0.95 * self.cells.n_unique()


def _as_set(names: pl.Series) -> set[str]:
    return set(names.drop_nulls().cast(pl.String).str.to_lowercase().str.replace_all(" ", "_", literal=True).unique())


def _loosely(name: str) -> str:
    """R writes the header `East Asia` as `East.Asia`."""
    return re.sub(r"\W|_", "", name).casefold()
