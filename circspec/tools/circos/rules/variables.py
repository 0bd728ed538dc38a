"""Defines `var()` and tests such as `on()` and `between()`, for the rows of a data file or for one ideogram."""

import re
from collections.abc import Mapping
from keyword import iskeyword

import polars as pl

from circspec.common.records import replace
from circspec.formats.table import OPTION
from circspec.tools.circos.config.settings import Settings
from circspec.tools.circos.config.substitution import closing
from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.genome.selection import Ideogram
from circspec.tools.circos.perl import Code, Evaluator, Value, as_number, as_text, operations
from circspec.tools.circos.perl.functions import FUNCTIONS
from circspec.tools.circos.perl.operations import both, chosen, either, infix, matching, negated, number, text, varies
from circspec.tools.circos.remarks import UntranslatableError

_STATISTICS = {
    "min": "min",
    "max": "max",
    "avg": "mean",
    "mean": "mean",
    "average": "mean",
    "sd": "std",
    "stddev": "std",
}
ORIGINAL = "original"  # the column that keeps a value which rules change
_MOST_LENGTHS = 60


class Variables(Evaluator):
    """Evaluates the Perl in rules. A subclass gives the value of each variable."""

    def __init__(self, context: ImportContext) -> None:
        super().__init__()
        self.context = context
        self.ends: tuple[str, ...] = ("",)
        self.changed: dict[str, Value] = {}  # what earlier rules have set, for rows that continue to later rules

    def variable(self, name: str) -> Value:
        raise NotImplementedError

    def may_lack(self, name: str) -> bool:
        """Returns whether a variable with no value counts as undefined, and not as an error."""
        return name in self.changed or self.context.root.flag("skip_missing_expression_vars")

    def setting(self, source: str) -> Value:
        """Returns the value that a rule gives to a parameter."""
        if (match := re.match(r"eval\s*\(", source)) and closing(source, match.end()) == len(source) - 1:
            return operations.scalar(self.run(source[match.end() : -1]))
        if "eval(" in source or (self.context.root.flag("auto_eval") and "(" in source):
            return operations.scalar(self.run(source))
        return self.interpolated(source) if "var(" in source else source

    def macro(self, name: str, arguments: list[str]) -> Value:
        if name == "var":
            key, _, fallback = arguments[0].partition("|")
            found = self.look_up(key.lower())
            if found is None and not fallback and not self.may_lack(key.lower()):
                raise UntranslatableError(f"neither the rows nor the block have var({key})")
            if fallback and isinstance(found, Code) and found.optional:
                return operations.call(
                    "coalesce", found.kind, *operations.alike(replace(found, optional=False), fallback)
                )
            return fallback if fallback and found is None else found
        if name in ("on", "within"):
            return either(*(self._lies(end, name, *arguments) for end in self.ends))
        if len(self.ends) < 2 or len(arguments) < 1 + (name not in ("from", "to")):
            raise UntranslatableError(
                f"{name}() works only on links, and needs a chromosome for each end that it tests"
            )
        ways = {"from": ["1"], "to": ["2"], "fromto": ["12"], "tofrom": ["21"], "between": ["12", "21"]}[name]
        tests = (
            both(
                *(
                    self.matches(self.look_up(f"chr{end}"), f"(?i)^{own}$")
                    for end, own in zip(way, arguments, strict=False)
                )
            )
            for way in ways
        )
        return either(*dict.fromkeys(tests))

    def look_up(self, name: str) -> Value:
        return self.changed[name] if name in self.changed else self.variable(name)

    def _lies(self, end: str, how: str, name: str, low: str | None = None, high: str | None = None) -> Value:
        """Tests `on()` or `within()`. Circos matches only the start of the name, so `on(hs1)` includes hs10."""
        here = self.matches(self.look_up(f"chr{end}"), f"^{name}")
        if low is None or high is None:
            return here
        start, stop = self.look_up(f"start{end}"), self.look_up(f"end{end}")
        first, last = (self.context.units.bases(each) for each in (low, high))
        if how == "within":
            return both(here, self.compared(start, ">=", first), self.compared(stop, "<=", last))
        return both(here, self.compared(start, "<", last), self.compared(stop, ">", first))

    def function(self, name: str, arguments: list[Value]) -> Value:
        if name == "rand":
            return FUNCTIONS[name](*arguments, seed=next(self.context.seeds))
        if name != "chrlen" or len(arguments) != 1:
            return super().function(name, arguments)
        lengths = {each.name: each.chromosome.end - each.chromosome.start + 1 for each in self.context.ideograms}
        if not varies(*arguments):
            return lengths.get(as_text(arguments[0]))
        if len(lengths) > _MOST_LENGTHS:
            raise UntranslatableError(
                f"chrlen() of a row cannot be translated for more than {_MOST_LENGTHS} chromosomes"
            )
        found: Value = 0.0
        for own, length in reversed(lengths.items()):
            found = chosen(self.compared(arguments[0], "eq", own), length, found)
        return found

    def matches(self, subject: Value, pattern: str) -> Value:
        if isinstance(subject, Code) and subject.sector:
            names = matching(pattern, self._shown)
            if len(names) <= 30 or "(?" in pattern.removeprefix("(?i)"):
                return self._among(subject.sector, names)
        return super().matches(subject, pattern)

    def compared(self, left: Value, sign: str, right: Value) -> Value:
        for one, other in ((left, right), (right, left)) if sign in ("eq", "ne") else ():
            if isinstance(one, Code) and one.sector and not varies(other):
                same = self._among(one.sector, [name for name in self._shown if name == as_text(other)])
                return same if sign == "eq" else negated(same)
            if isinstance(one, Code) and isinstance(other, Code) and {one.sector, other.sector} == {"chrom", "chrom2"}:
                return Code("intra", "truth") if sign == "eq" else negated(Code("intra", "truth"))
        return super().compared(left, sign, right)

    @property
    def _shown(self) -> list[str]:
        return list(dict.fromkeys(each.name for each in self.context.ideograms))

    def _among(self, column: str, names: list[str]) -> Value:
        if len(names) in (0, len(self._shown)):
            return float(bool(names))
        listed = ", ".join(text(name).source for name in names)
        return Code(
            f"{column} == {listed}" if len(names) == 1 else f"{column} in [{listed}]", "truth", operations.COMPARISON
        )


class IdeogramVariables(Variables):
    """The variables of one ideogram, which are all constants."""

    def __init__(self, context: ImportContext, ideogram: Ideogram) -> None:
        super().__init__(context)
        own = ideogram.chromosome
        self._known: Mapping[str, Value] = {
            "chr": own.name,
            "label": own.label or own.name,
            "tag": ideogram.tag,
            "chr_with_tag": (own.label or own.name) + (ideogram.tag if ideogram.tag != own.name else ""),
            "color": own.color,
            "start": ideogram.start,
            "end": ideogram.end,
            "size": ideogram.end - ideogram.start + 1,
            "chrlength": own.end - own.start + 1,
            "reverse": float(ideogram.reverse),
            **dict.fromkeys(("idx", "display_idx"), float(context.ideograms.index(ideogram))),
        }

    def variable(self, name: str) -> Value:
        if name not in self._known:
            raise UntranslatableError(f"an ideogram has no var({name})")
        return self._known[name]


class RowVariables(Variables):
    """The variables of a layer's rows. `value` is the column for `var(value)`, which is `name` in a text track."""

    def __init__(self, context: ImportContext, settings: Settings, rows: pl.DataFrame, value: str) -> None:
        super().__init__(context)
        self.settings, self.rows, self.value = settings, rows, value
        self.ends = ("1", "2") if "chrom2" in rows.columns else ("",)

    def may_lack(self, name: str) -> bool:
        return super().may_lack(name) or bool(self.settings.entries(name))

    def variable(self, name: str) -> Value:
        is_label = (name, self.value) == ("label", "name") and OPTION + name not in self.rows.columns
        name = "value" if is_label else name
        if OPTION + name in self.rows.columns:
            own = self.column(
                next(each for each in (f"file_{name}", name, "") if each in self.rows.columns or not each)
            )
            inherited = self.settings.text(name) if isinstance(own, Code) and own.optional else None
            if isinstance(own, Code) and inherited is not None:
                pair = operations.alike(replace(own, optional=False), inherited)
                return operations.call("coalesce", pair[0].kind, *pair)
            if own is not None:
                return own
        if (found := self._position(name)) is not None or (found := self._derived(name)) is not None:
            return found
        if (inherited := self.settings.text(name)) is not None:
            return as_number(inherited) if re.fullmatch(r"[\d.]+p", inherited) else inherited
        if self.rows.is_empty() and name.isidentifier():
            return Code(name, "text", optional=True)  # the next file in its place may have it
        # Both ends of a link have its options.
        return self.look_up(name[:-1]) if name[-1:] in self.ends and name[-1:] else None

    def column(self, name: str) -> Code | None:
        if name not in self.rows.columns:
            return None
        column = self.rows[name]
        plain = name.isidentifier() and not iskeyword(name) and name not in ("true", "false", "null")
        source = name if plain else f"col({text(name).source})"
        if name == "type" and column.count() and column.str.contains(r"^(?:0|[1-9]\d{0,14})$").all():
            return Code("number(type)", "number", optional=column.has_nulls())  # a reader keeps it as text
        kind: operations.Kind = (
            "number" if column.dtype.is_numeric() else "truth" if column.dtype == pl.Boolean else "text"
        )
        return Code(source, kind, optional=column.has_nulls() and name != "value")

    def _position(self, name: str) -> Value:
        match = re.fullmatch(r"(chr|start|end|size|pos|position|rev)([12]?)", name)
        if not match or (match[2] == "2" and len(self.ends) < 2):
            return None
        end = match[2].replace("1", "")
        start, stop = f"start{end}", f"end{end}"
        backwards = stop in self.rows.columns and (self.rows[start] > self.rows[stop]).any()
        if match[1] == "chr":
            return Code(self.context.karyotype.circos_name(end), "text", sector=f"chrom{end}")
        if match[1] == "rev":
            is_reversed = (
                Code(f"{start} > {stop}", "truth", operations.COMPARISON)
                if len(self.ends) > 1
                else Code("swapped", "truth")
            )
            return is_reversed if backwards else 0.0
        if match[1] == "size":
            size = f"full_size{end}" if self._overruns(end) else f"size{end}"
            return infix(Code(size, "number"), "+", number(1), operations.SUM, "number")
        if match[1] in ("start", "end") and backwards and len(self.ends) > 1:
            return Code(f"{'min' if match[1] == 'start' else 'max'}({start}, {stop})", "number", whole=True)
        return Code({"start": start, "end": stop}.get(match[1], f"mid{end}"), "number")

    def _overruns(self, end: str) -> bool:
        """Returns whether a row goes past its chromosome. A build trims it, and Circos's rules see it whole."""
        if f"end{end}" not in self.rows.columns:
            return False
        edges = f"start{end}", f"end{end}"
        reach = self.rows.group_by(f"chrom{end}").agg(
            low=pl.min_horizontal(edges).min(), high=pl.max_horizontal(edges).max()
        )
        known = self.context.karyotype.chromosomes
        return any(
            name in known and (low < known[name].start or high > known[name].end) for name, low, high in reach.rows()
        )

    def _derived(self, name: str) -> Value:
        value = self.column(self.value) or (
            Code(self.value, "text" if self.value == "name" else "number")
            if self.value == ORIGINAL or self.rows.is_empty()
            else None
        )
        if name == "id" and len(self.ends) > 1:
            return self.column("id") or self.column("name")
        if name in ("intrachr", "interchr", "inv") and len(self.ends) > 1:
            code = Code("inverted" if name == "inv" else "intra", "truth")
            return negated(code) if name == "interchr" else code
        if name in ("i", "plot_n"):
            return Code("row()" if name == "i" else "(max(row()) + 1)", "number", whole=True)
        if value is None:
            return None
        statistics = {f"plot_{key}": f"{function}({value.source})" for key, function in _STATISTICS.items()}
        neighbours = {"prev_value": "previous({0})", "next_value": "next({0})", "plot_var": "(std({0}) ** 2)"}
        neighbours |= {"prev_delta": "({0} - previous({0}))", "next_delta": "(next({0}) - {0})"}
        if name in neighbours:
            return Code(neighbours[name].format(value.source), "number", optional=True)
        return value if name == "value" else Code(statistics[name], "number") if name in statistics else None
