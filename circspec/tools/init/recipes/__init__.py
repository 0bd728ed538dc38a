"""Recipes: YAML templates that declare the files that they take and the figure that they make.

docs/architecture.md explains how to write one.
"""

from functools import cache
from pathlib import Path
from typing import Any

import msgspec
import yaml
from msgspec import Struct

from circspec.diagnostics import error, suggest

_FOLDER = Path(__file__).parent


class Role(Struct, frozen=True, forbid_unknown_fields=True):
    """A kind of file that a recipe takes."""

    what: str  # in words, for messages
    when: str  # the condition on the facts of a file
    # Further facts: the first column whose name matches each pattern. `distinct_NAME` counts its different values.
    columns: dict[str, str | list[str]] = {}
    lies_on: str | None = None  # an earlier role, whose sequences the file's rows must lie on
    shares: list[str] = []  # earlier roles, with one of which the file must have a column of names in common
    prefer: str = "0"  # ranks the files that fit, highest first
    many: bool = False  # all the files that fit are taken
    is_reference: bool = False  # of the files that fit, the one that most alignments lie on is taken
    panels: bool = False  # files of different genomes or samples get a panel each


class Recipe(Struct, frozen=True, forbid_unknown_fields=True):
    """One template."""

    name: str
    summary: str
    takes: str  # its files, in words
    rank: int  # of the recipes that use equally many files, the lowest is chosen
    files: dict[str, Role]
    needs: str  # the condition under which it can draw anything
    spec: dict[str, Any]
    when: str = "true"  # the further condition under which it is chosen without `--recipe`
    sectors: list[str] = []  # the roles whose files give the sequences; with none, the spec does
    on_one_genome: bool = False  # alignments are drawn on their reference, and not between two genomes
    whole_genome: bool = False  # every chromosome is shown, even if the data is on only a few
    says: list[Any] = []  # sentences for the terminal and the spec's head, on what the figure leaves out
    let: dict[str, str] = {}  # names for expressions, which the spec can refer to


@cache
def all_recipes() -> dict[str, Recipe]:
    shared = (_FOLDER / "shared.yaml").read_text("utf-8")
    found = []
    for path in (_FOLDER / "templates").glob("*.yaml"):
        keys = yaml.load(shared + path.read_text("utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        del keys["shared"]
        found.append(msgspec.convert({"name": path.stem} | keys, Recipe))
    return {recipe.name: recipe for recipe in sorted(found, key=lambda recipe: (recipe.rank, recipe.name))}


def find_recipe(name: str) -> Recipe:
    recipes = all_recipes()
    if name not in recipes:
        hint = f"{suggest(name, recipes, 'recipes')} (`circspec recipes` lists them)"
        raise error("bad_recipe", f"there is no recipe '{name}'", hint=hint)
    return recipes[name]
