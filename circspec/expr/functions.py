"""The fixed list of functions that expressions may call."""

from collections.abc import Callable

import polars as pl
from msgspec import Struct

from circspec.diagnostics import BadValueError
from circspec.expr.terms import Term, common_kind, number, number_like, text, truth

MANY = 99


class Function(Struct, frozen=True):
    """A function of the expression language, with its documentation and the number of arguments that it takes."""

    usage: str
    summary: str
    fewest: int
    most: int
    apply: Callable[..., Term] | None  # None for those that need the table, which the compiler handles


def _constant_number(term: Term, low: float, high: float) -> float:
    if term.kind != "number" or term.constant is None or not low <= term.constant <= high:
        raise BadValueError(f"{term.source} is not allowed here", f"write a number from {low} to {high}")
    return term.constant


def checked_pattern(pattern: object) -> str:
    if not isinstance(pattern, str):
        raise BadValueError("a pattern must be text in quotes", 'write it as matches(name, "^HOX")')
    try:
        pl.select(pl.lit("").str.contains(pattern))
    except pl.exceptions.PolarsError as fault:
        reasons = [line.removeprefix("error: ") for line in str(fault).splitlines() if line.startswith("error: ")]
        message = f"'{pattern}' is not a valid regular expression" + "".join(f": {reason}" for reason in reasons[:1])
        raise BadValueError(message, "escape special characters with \\; look-around is not supported") from None
    return pattern


def _replace(subject: Term, pattern: Term, new: Term) -> Term:
    if not isinstance(new.constant, str):
        raise BadValueError("a replacement must be text in quotes", 'write it as replace(name, "_.*", "")')
    return text(subject.text().str.replace_all(checked_pattern(pattern.constant), new.constant))


def _extract(subject: Term, pattern: Term, group: Term | None = None) -> Term:
    regex = checked_pattern(pattern.constant)
    if group:
        return text(subject.text().str.extract(regex, int(_constant_number(group, 0, 99))))
    return text(pl.coalesce(subject.text().str.extract(regex, 1), subject.text().str.extract(regex, 0)))


def _remap(x: Term, low: Term, high: Term, new_low: Term, new_high: Term) -> Term:
    fraction = ((x.number() - low.number()) / (high.number() - low.number())).clip(0, 1)
    return number(new_low.number() + fraction * (new_high.number() - new_low.number()))


def _round(x: Term, digits: Term | None = None) -> Term:
    places = int(_constant_number(digits, 0, 15)) if digits else 0
    return number_like(x.number().round(places, "half_away_from_zero"), x)


def _fixed(x: Term, digits: Term) -> Term:
    places = int(_constant_number(digits, 0, 9))
    return text(_round(x, digits).expr.cast(pl.Decimal(38, places), strict=False).cast(pl.String))


def _log(x: Term, base: Term | None = None) -> Term:
    return number(x.number().log() / base.number().log() if base else x.number().log())


def _extreme(across: Callable[..., pl.Expr], down: Callable[[pl.Expr], pl.Expr]) -> Callable[..., Term]:
    def apply(*xs: Term) -> Term:
        if len(xs) == 1:
            return number(down(xs[0].finite_number()))
        return number_like(across(x.number() for x in xs), *xs)

    return apply


def _statistic(name: str, summary: str, down: Callable[[pl.Expr], pl.Expr]) -> Function:
    return Function(f"{name}(x)", summary, 1, 1, lambda x: number(down(x.finite_number())))


def _count(x: Term | None = None) -> Term:
    """A condition counts the rows for which it is true."""
    counted = pl.len() if x is None else x.truth().sum() if x.kind == "truth" else x.expr.count()
    return Term(counted.cast(pl.Float64), "number", finite=True)


def _first_present(*terms: Term) -> Term:
    kind = common_kind(*terms)
    return Term(pl.coalesce(term.as_kind(kind) for term in terms), kind)


def _to_number(x: Term) -> Term:
    return number(x.text().str.strip_chars().cast(pl.Float64, strict=False) if x.kind == "text" else x.number())


def _rgb(*channels: Term) -> Term:
    whole = [Term(channel.number().clip(0, 255).round(), "number").text() for channel in channels[:3]]
    return text(pl.concat_str(*whole, *(alpha.text() for alpha in channels[3:]), separator=","))


def _substring(whole: Term, start: Term, length: Term | None = None) -> Term:
    count = None if length is None else length.number().clip(0, 1e9).cast(pl.Int64)
    return text(whole.text().str.slice(start.number().clip(-1e9, 1e9).cast(pl.Int64), count))


def _pick(index: Term, *choices: Term) -> Term:
    kind, at = common_kind(*choices), index.number().floor().clip(0, len(choices) - 1)
    return Term(pl.coalesce(pl.when(at == place).then(each.as_kind(kind)) for place, each in enumerate(choices)), kind)


def _row() -> pl.Expr:
    return pl.int_range(pl.len(), dtype=pl.Int64)


def _random(seed: Term | None = None) -> Term:
    """Returns a fixed hash of the row's number, so that every build draws the same figure."""
    mixed = _row() + 1
    if offset := int(_constant_number(seed, 0, 1_000_000)) if seed else 0:
        # Each seed starts far from the others in the sequence of hashes.
        mixed = (mixed + offset * 1_327_217_885) % 2_147_483_647
    for factor in (1_103_515_245, 1_664_525, 69_069):
        mixed = (mixed * mixed % 2_147_483_647 + mixed) % 2_147_483_647 * factor % 2_147_483_647
    return Term(mixed / 2_147_483_647, "number")


def _unary(name: str, summary: str, operation: Callable[[pl.Expr], pl.Expr], keeps_finite: bool = False) -> Function:
    def apply(x: Term) -> Term:
        result = operation(x.number()).cast(pl.Float64)
        # The check for infinity repeats its operand, so it is not made twice.
        if not keeps_finite:
            return number(result)
        return Term(result, "number", finite=True) if x.finite else number_like(result, x)

    return Function(f"{name}(x)", summary, 1, 1, apply)


def _text_test(name: str, summary: str, test: Callable[[pl.Expr, pl.Expr], pl.Expr]) -> Function:
    return Function(f"{name}(text, part)", summary, 2, 2, lambda whole, part: truth(test(whole.text(), part.text())))


_EXTREME = "of the arguments in each row. With one argument, it is over the whole layer"
_ALL = (
    _unary("abs", "The absolute value of x", pl.Expr.abs, keeps_finite=True),
    _unary("sign", "The sign of x: -1, 0 or 1", pl.Expr.sign, keeps_finite=True),
    _unary("sqrt", "The square root of x", pl.Expr.sqrt),
    _unary("exp", "e to the power x", pl.Expr.exp),
    Function("log(x, base=e)", "The logarithm of x", 1, 2, _log),
    _unary("log2", "The logarithm of x to base 2", lambda x: x.log(2)),
    _unary("log10", "The logarithm of x to base 10", pl.Expr.log10),
    _unary("sin", "The sine of x, with x in radians", pl.Expr.sin),
    _unary("cos", "The cosine of x, with x in radians", pl.Expr.cos),
    _unary("floor", "x, rounded down", pl.Expr.floor, keeps_finite=True),
    _unary("ceil", "x, rounded up", pl.Expr.ceil, keeps_finite=True),
    _unary("int", "x, rounded towards zero", pl.Expr.truncate, keeps_finite=True),
    Function(
        "round(x, digits=0)", "x, rounded to this number of decimals. A half is rounded away from zero", 1, 2, _round
    ),
    Function(
        "clamp(x, low, high)",
        "x, limited to the range from `low` to `high`",
        3,
        3,
        lambda x, low, high: number(
            pl.when(x.number() < low.number())
            .then(low.number())
            .when(x.number() > high.number())
            .then(high.number())
            .otherwise(x.number())
        ),
    ),
    Function(
        "remap(x, low, high, new_low, new_high)",
        "x, mapped linearly from one range to another, and limited to the new range",
        5,
        5,
        _remap,
    ),
    Function("min(x, ...)", f"The lowest {_EXTREME}", 1, MANY, _extreme(pl.min_horizontal, pl.Expr.min)),
    Function("max(x, ...)", f"The highest {_EXTREME}", 1, MANY, _extreme(pl.max_horizontal, pl.Expr.max)),
    Function("mean(x, ...)", f"The mean {_EXTREME}", 1, MANY, _extreme(pl.mean_horizontal, pl.Expr.mean)),
    Function("sum(x, ...)", f"The sum {_EXTREME}", 1, MANY, _extreme(pl.sum_horizontal, pl.Expr.sum)),
    Function(
        "count(x)",
        "The number of rows in the layer or the group, or of those that have x, if it is given",
        0,
        1,
        _count,
    ),
    _statistic("median", "The median of x over the layer", pl.Expr.median),
    _statistic("std", "The sample standard deviation of x over the layer", pl.Expr.std),
    _unary(
        "rank", "The rank of x in the layer, from 1 for the lowest. Ties get their lowest rank", lambda x: x.rank("min")
    ),
    Function(
        "quantile(x, q)",
        "The quantile q (0 to 1) of x over the layer, with linear interpolation",
        2,
        2,
        lambda x, q: number(x.finite_number().quantile(_constant_number(q, 0, 1), "linear")),
    ),
    Function("row()", "The index of the row in the layer, starting at 0", 0, 0, lambda: Term(_row(), "number")),
    Function("previous(x)", "The value of x in the previous row", 1, 1, lambda x: Term(x.expr.shift(1), x.kind)),
    Function("next(x)", "The value of x in the next row", 1, 1, lambda x: Term(x.expr.shift(-1), x.kind)),
    Function(
        "random(seed)",
        "A random number from 0 to 1. A row gets the same number in every build, and another for each seed, which may "
        "be left out",
        0,
        1,
        _random,
    ),
    Function(
        "pick(index, x, ...)",
        "The choice at this index, starting at 0. An index out of range gives the first or last choice",
        2,
        1000,
        _pick,
    ),
    Function("is_missing(x)", "Whether x is missing", 1, 1, lambda x: truth(x.expr.is_null())),
    Function("coalesce(x, ...)", "The first argument that is not missing", 2, MANY, _first_present),
    Function(
        "matches(text, pattern)",
        "Whether the text contains a match of the regular expression",
        2,
        2,
        lambda whole, pattern: truth(whole.text().str.contains(checked_pattern(pattern.constant))),
    ),
    Function(
        "replace(text, pattern, new)",
        "The text with every match replaced. In `new`, `$1` is the first group",
        3,
        3,
        _replace,
    ),
    Function(
        "extract(text, pattern, group=1)",
        "A group of the first match. By default it is the first group, or the whole match if there is no group",
        2,
        3,
        _extract,
    ),
    _text_test("startswith", "Whether the text starts with `part`", lambda whole, part: whole.str.starts_with(part)),
    _text_test("endswith", "Whether the text ends with `part`", lambda whole, part: whole.str.ends_with(part)),
    Function("lower(text)", "The text in lower case", 1, 1, lambda x: text(x.text().str.to_lowercase())),
    Function("upper(text)", "The text in upper case", 1, 1, lambda x: text(x.text().str.to_uppercase())),
    Function(
        "substring(text, start, length=all)",
        "A part of the text. `start` is 0 for the first character and -1 for the last",
        2,
        3,
        _substring,
    ),
    Function(
        "zero_pad(x, width)",
        "x as text, with leading zeros up to this width",
        2,
        2,
        lambda x, width: text(x.text().str.zfill(int(_constant_number(width, 0, 99)))),
    ),
    Function(
        "len(text)", "The number of characters in the text", 1, 1, lambda x: Term(x.text().str.len_chars(), "number")
    ),
    Function("text(x)", "x as text", 1, 1, lambda x: text(x.text())),
    Function("number(text)", "The text as a number, or a missing value if it is not a number", 1, 1, _to_number),
    Function("fixed(x, digits)", "x as text with this number of decimals", 2, 2, _fixed),
    Function("rgb(r, g, b, opacity=1)", "A colour from red, green and blue values of 0 to 255", 3, 4, _rgb),
    Function(
        'overlaps("chr1:1Mb-2Mb")',
        "Whether the row, or either end of a link, overlaps a region or a sector",
        1,
        1,
        None,
    ),
    Function('col("odd name")', "The column with this name, which may have spaces or symbols", 1, 1, None),
)
FUNCTIONS = {function.usage.partition("(")[0]: function for function in _ALL}
