"""Gives each file its role in a recipe, and chooses the recipe that uses most of the files."""

from collections.abc import Callable, Mapping
from typing import Any

import polars as pl
from msgspec import Struct

from circspec.diagnostics import error, listing
from circspec.expr import Scope, compile_expression
from circspec.expr.compiler import columns_in
from circspec.tools.init.data_file import DataFile
from circspec.tools.init.recipes import Recipe, Role, all_recipes
from circspec.tools.init.recipes.facts import Facts
from circspec.tools.init.sectors import share_a_sequence

_MOST_TRIED_NAMES = 200


class Member(Struct, frozen=True):
    """A file in a role, with the facts that it has only in that role."""

    facts: Facts
    role: Role
    own: Mapping[str, Any] = {}

    @property
    def file(self) -> DataFile:
        return self.facts.file

    def fact(self, name: str) -> Any:
        if name in self.own:
            return self.own[name]
        if name in self.role.columns:
            return self.facts.column_like(self.role.columns[name])
        if (counted := name.removeprefix("distinct_")) in self.role.columns:
            return self.facts.distinct(self.fact(counted))
        return getattr(self.facts, name)


class Match(Struct, frozen=True):
    """A recipe, and the files of each of its roles."""

    recipe: Recipe
    members: dict[str, list[Member]]

    @property
    def files(self) -> list[DataFile]:
        return list({each.file.written: each.file for own in self.members.values() for each in own}.values())

    @property
    def has_panels(self) -> bool:
        return any(len(own) > 1 and own[0].role.panels for own in self.members.values())

    def look_up(self, name: str) -> Any:
        """`role` is a number of files, `role.fact` a fact of the first, and `role.lowest.fact` the lowest of all."""
        role, _, fact = name.partition(".")
        members = self.members[role]
        extreme, _, own = fact.partition(".")
        if own:
            values = (value for each in members if (value := each.fact(own)) is not None)
            return {"lowest": min, "highest": max}[extreme](values, default=None)
        return len(members) if not fact else members[0].fact(fact) if members else None

    @property
    def reason(self) -> str:
        """Says what each file was taken for."""
        parts = []
        named: set[str] = set()
        for members in self.members.values():
            if paths := {each.file.written for each in members} - named:
                names = members[0].file.path.name if len(members) == 1 else f"{len(members)} files"
                parts.append(f"{members[0].role.what} in {names}")
                named |= paths
        return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def evaluate(source: str, rows: list[Callable[[str], Any]]) -> list[Any]:
    """Evaluates an expression once for each function, which gives the values of its names. A list is its length."""
    names = dict.fromkeys(columns_in(source, Scope({}, {})))
    values = {name: [_as_scalar(row(name)) for row in rows] for name in names}
    frame = pl.DataFrame(values | {"_row": range(len(rows))}, strict=False)
    return frame.with_columns(_found=compile_expression(source, Scope(frame.schema, {})).expr)["_found"].to_list()


def _as_scalar(value: Any) -> Any:
    value = len(value) if isinstance(value, list | dict) else value
    return float(value) if type(value) is int else value


def best_match(files: list[Facts]) -> Match | None:
    matches = (_cast(recipe, files) for recipe in all_recipes().values())
    fitting = [each for each in matches if _holds(each, each.recipe.needs) and _holds(each, each.recipe.when)]
    return max(fitting, key=lambda each: _count_distinct(each.files), default=None)


def _count_distinct(files: list[DataFile]) -> int:
    """The files that describe one genome count once, as do a GFF file and its FASTA file."""
    genomes: list[DataFile] = []
    for file in (each for each in files if each.describes_genome):
        if not any(_lies_on(file, other) for other in genomes):
            genomes.append(file)
    return len(genomes) + sum(not each.describes_genome for each in files)


def forced_match(recipe: Recipe, files: list[Facts], understood: str) -> Match:
    match = _cast(recipe, files)
    if not _holds(match, recipe.needs):
        missing = listing(recipe.files[role].what for role in _roles_in(recipe.needs) if not match.members[role])
        message = f"the recipe '{recipe.name}' found no file with {missing or 'what it needs'}\n{understood}"
        raise error("recipe_does_not_fit", message, hint=f"it takes this: {recipe.takes}")
    return match


def _roles_in(condition: str) -> list[str]:
    return list(dict.fromkeys(name.partition(".")[0] for name in columns_in(condition, Scope({}, {}))))


def _holds(match: Match, condition: str) -> bool:
    return bool(match.files and evaluate(condition, [match.look_up])[0])


def _cast(recipe: Recipe, files: list[Facts]) -> Match:
    members: dict[str, list[Member]] = {}
    for name, role in recipe.files.items():
        candidates = [own for each in files if (own := _candidate(each, role, members))]
        fits = evaluate(role.when, [each.fact for each in candidates]) if candidates else []
        fitting = [each for each, fit in zip(candidates, fits, strict=True) if fit]
        if role.lies_on and members[role.lies_on]:
            fitting = [each for each in fitting if _lies_on(each.file, members[role.lies_on][0].file)]
        members[name] = _chosen(_most_aligned_to(fitting, files) if role.is_reference else fitting, role, members)
    # Further files could not be told apart by panel.
    if sum(bool(own) for own in members.values()) > 1:
        for name in (name for name, own in members.items() if own and own[0].role.panels):
            others = {each.file.written for key, own in members.items() if key != name for each in own}
            if others - {each.file.written for each in members[name]}:
                members[name] = members[name][:1]
    return Match(recipe, members)


def _candidate(facts: Facts, role: Role, earlier: dict[str, list[Member]]) -> Member | None:
    if not role.shares:
        return Member(facts, role)
    others = [earlier[name][0].facts for name in role.shares if earlier[name]]
    if not facts.is_table or not others or any(facts is each for each in others):
        return None
    shared = next(filter(None, map(facts.shared_with, others)), None)
    return Member(facts, role, shared) if shared else None


def _lies_on(file: DataFile, reference: DataFile) -> bool:
    """Whether either end of most of its rows, or most of its sequences, is on the sequences of the reference."""
    if file is reference:
        return True
    if not file.is_placed and not file.only_lengths:
        return False
    sides = file.table.names_used if file.is_alignment else ({each.name for each in file.spans},)
    for side in (sorted(side - {None})[:_MOST_TRIED_NAMES] for side in sides):
        if sum(bool(reference.names.find(name)) for name in side) * 2 >= min(len(side), len(reference.spans)) > 0:
            return True
    return False


def _most_aligned_to(genomes: list[Member], files: list[Facts]) -> list[Member]:
    alignments = [each.file for each in files if each.kind == "alignment"]
    counts = [sum(_lies_on(each, genome.file) for each in alignments) for genome in genomes]
    return [genome for genome, count in zip(genomes, counts, strict=True) if count == max(counts)]


def _chosen(fitting: list[Member], role: Role, earlier: dict[str, list[Member]]) -> list[Member]:
    if role.many or len(fitting) < 2:
        return fitting
    # One file that serves several roles is better than two that say the same.
    used = [each.file.written for own in earlier.values() for each in own[:1]]
    ranks = evaluate(role.prefer, [each.fact for each in fitting])
    ranked = sorted(
        zip(ranks, fitting, strict=True), key=lambda pair: (-(pair[0] or 0), pair[1].file.written not in used)
    )
    best = ranked[0][1]
    if not role.panels:
        return [best]
    chosen = [best]
    for rank, each in ranked[1:]:
        is_alike = int(rank) == int(ranked[0][0]) and (each.facts.format, each.facts.molecule) == (
            best.facts.format,
            best.facts.molecule,
        )
        is_repeat = each.facts.kind != "variants" and any(share_a_sequence(each.file, own.file) for own in chosen)
        if is_alike and not is_repeat:
            chosen.append(each)
    return [each for each in fitting if any(each is own for own in chosen)]
