"""Lists what a release promises, one line for each promise. It uses only the public interface.

To record a release, put its checkout on PYTHONPATH and run `python tests/released/promises.py tests/released/versionN`.
"""

import inspect
import json
import re
import sys
from pathlib import Path

import click
from click.testing import CliRunner

import circspec
from circspec.cli import main


def printed(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False).stdout


def flags():
    context = click.Context(main)
    for name in main.list_commands(context):
        for option in main.get_command(context, name).params:
            if not isinstance(option, click.Option):
                continue
            takes = ["nothing"] if option.is_flag else getattr(option.type, "choices", ["a value"])
            takes = [*takes, "several"] if option.multiple else takes
            yield from (f"{name} {flag} takes {what}" for flag in option.opts + option.secondary_opts for what in takes)


def built_in_names():
    for command in ("formats", "genomes"):
        yield from (f"{command} has {name}" for name in re.findall(r"(?m)^(\S+)  ", printed(command)))


def python_names():
    for name in circspec.__all__:
        exported = getattr(circspec, name)
        yield name
        members = {f"{name}.{own}": getattr(exported, own) for own in vars(exported) if not own.startswith("_")}
        for path, member in (members | {name: exported}).items():
            yield path
            if inspect.isfunction(member):
                yield from _parameters(path, member)


def _parameters(path, function):
    for at, parameter in enumerate(inspect.signature(function).parameters.values()):
        yield f"{path} takes {parameter.name}"
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{path} takes {parameter.name} at {at}"
        if parameter.default is not parameter.empty:
            yield f"{path} needs no {parameter.name}"


def spec_keys():
    """Each key under its parent, and each word that it accepts. A layer's keys are under its type."""
    schema = json.loads(printed("schema"))
    found, seen = set(), set()

    def visit(node, parent, key):
        if "$ref" in node and (node["$ref"], parent, key) not in seen:
            seen.add((node["$ref"], parent, key))
            visit(schema["$defs"][node["$ref"].rpartition("/")[2]], parent, key)
        found.update(f"{parent}.{key}: {word}" for word in node.get("enum", ()))
        properties = node.get("properties", {})
        kind = properties.get("type", {})
        owner = kind.get("const") or (kind["enum"][0] if len(kind.get("enum", ())) == 1 else key)
        for name, own in properties.items():
            found.add(f"{owner}.{name}")
            visit(own, owner, name)
        inner = [node.get(word) for word in ("items", "additionalProperties", "then", "else")]
        for own in [*inner, *node.get("anyOf", ()), *node.get("oneOf", ()), *node.get("allOf", ())]:
            if isinstance(own, dict):
                visit(own, parent, key)

    visit(schema, "", "spec")
    return found


def _fields(value, path):
    if isinstance(value, dict):
        for key, own in value.items():
            yield f"{path}.{key}"
            yield from _fields(own, f"{path}.{key}")
    elif isinstance(value, list):
        for own in value:
            yield from _fields(own, path)


def figures(folder):
    """A spec builds whole if it has the same sectors and draws as many rows, with no new warning."""
    for spec in sorted(folder.rglob("*.yaml")):
        if spec.name == "house.yaml":  # other specs extend it
            continue
        name, figure = spec.relative_to(folder).as_posix(), circspec.build(spec)
        yield from _fields({"report": figure.report, "layout": figure.layout}, "field")
        yield f"{name} has {len(figure.layout['sectors'])} sectors"
        for layer in figure.report["layers"]:
            yield f"{name} draws {layer['drawn']} of {layer['read']} rows in {layer['id']}"
        if all(each.severity == "note" for each in figure.diagnostics):
            yield f"{name} has no warning"


KINDS = {"flags": flags, "built-in-names": built_in_names, "python": python_names, "keys": spec_keys}

if __name__ == "__main__":
    release = Path(sys.argv[1])
    for kind, lines in ({kind: made() for kind, made in KINDS.items()} | {"figures": figures(release)}).items():
        (release / f"{kind}.txt").write_text("".join(f"{line}\n" for line in sorted(set(lines))), encoding="utf-8")
