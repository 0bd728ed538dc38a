"""Fills a recipe's template with the facts of its files, which gives the keys of an ordinary spec."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from msgspec import Struct

from circspec.common.records import replace
from circspec.diagnostics import listing
from circspec.formats.table import Sequence
from circspec.genome.names import Names, plain_name
from circspec.inputs.file_facts import escaped, labels_of, split_common
from circspec.spec.templating import REFERENCE, as_expression, quoted
from circspec.spec.yaml_writer import CommentedMap, Template, as_template
from circspec.tools.init.recipes.matching import Match, Member, evaluate
from circspec.tools.init.recipes.parameters import texts_in
from circspec.tools.init.sectors import Options, Sectors

_LEFT_OUT: Any = object()
_SAME_IN_ALL = {"data", "path", "label"}  # the facts that one `each` can give for many files
_FEWEST_FOR_EACH = 3
_FUNCTIONS = {
    "quoted": quoted,
    "column": as_expression,
    "escaped": escaped,
    "first": lambda items: next(iter(items), None),
    "rest": lambda items: items[1:],
    "few": lambda items: items[:4],
    "most": lambda items: items[:60],
    "numbered": lambda count: list(range(1, int(count) + 1)),
    "text": lambda number: f"{number:,.0f}",
}


class Filler(Struct, frozen=True):
    """The names that a template can refer to."""

    match: Match
    sectors: Sectors
    values: dict[str, Any]  # those of `let` and of the figure
    current: Mapping[str, Member] = {}  # within `for`, the file that a role stands for

    def look_up(self, name: str) -> Any:
        head, _, last = name.rpartition(".")
        if head and last in _FUNCTIONS:
            found = self.look_up(head)
            return None if found is None else _FUNCTIONS[last](found)  # type: ignore[no-untyped-call]
        if name in self.values:
            return self.values[name]
        member = self.current.get(head) or next(iter(self.match.members.get(head, ())), None)
        if member is None:
            return self.match.look_up(name)
        if last == "all":
            every = [self._data(each) for each in self.match.members[head]]
            return every if len(every) > 1 else every[0]
        return self._data(member) if last == "data" else member.fact(last)

    def _data(self, member: Member) -> Any:
        groups = self.sectors.groups.get(member.file.written)
        return {"path": member.file.written, **groups} if groups else member.file.written

    def holds(self, condition: str) -> bool:
        return bool(evaluate(condition, [self.look_up])[0])

    def fill(self, template: Any) -> Any:
        if isinstance(template, str):
            return self._text(template)
        if isinstance(template, list):
            return [item for each in template for item in self._items(each) if item is not _LEFT_OUT]
        if not isinstance(template, dict):
            return template
        if "if" in template and not self.holds(template["if"]):
            return self.fill(template["else"]) if "else" in template else _LEFT_OUT
        if "then" in template:
            return self.fill(template["then"])
        pairs = ((self._text(key), self.fill(value)) for key, value in template.items() if key not in ("if", "else"))
        keys = {key: value for key, value in pairs if value is not _LEFT_OUT and value not in ([], {})}
        if "note" in template:
            note = keys.pop("note", None)
            return CommentedMap(keys, [note] if note else [])
        return keys

    def _items(self, template: Any) -> Iterator[Any]:
        """An item with `for` is repeated for each file of that role."""
        if not isinstance(template, dict) or "for" not in template:
            yield self.fill(template)
            return
        role, body = template["for"], {key: value for key, value in template.items() if key != "for"}
        members = self.match.members[role]
        labels = [escaped(label) for label in labels_of([each.file.path for each in members])]
        used = set(re.findall(rf"\b{role}\.(\w+)", repr(body)))
        if len(members) >= _FEWEST_FOR_EACH and used <= _SAME_IN_ALL and not self.sectors.groups:
            yield self._as_one_item(role, body, labels)
            return
        for number, (member, label) in enumerate(zip(members, labels, strict=True), 1):
            values = self.values | {f"{role}.label": label, f"{role}.number": number}
            own = replace(self, current={**self.current, role: member}, values=values)
            yield own.fill(body if member is members[0] else {key: body[key] for key in body if key != "note"})

    def _as_one_item(self, role: str, body: Options, labels: list[str]) -> Any:
        start, parts, end = split_common([each.file.written for each in self.match.members[role]])
        path = Template(as_template(start) + "${item}" + as_template(end))
        name = Template("${item}" if parts == labels else "${item.label}" if not start + end else "${name}")
        each = parts if name != "${name}" else {"item": parts, "name": labels}
        values = {f"{role}.data": path, f"{role}.path": path, f"{role}.label": name}
        item = replace(self, values=self.values | values).fill(body)
        if item is not _LEFT_OUT:
            item["each"] = each
        return item

    def _text(self, template: str) -> Any:
        """A text is left out if a name in it has no value. `$${item}` is for the spec's own `each`."""
        if (whole := REFERENCE.fullmatch(template)) and not whole[1]:
            found = self.look_up(whole[2])
            is_whole = isinstance(found, float) and found.is_integer()
            return _LEFT_OUT if found is None else int(found) if is_whole else found
        pieces: list[str] = []
        for at, piece in enumerate(re.split(r"(\$+\{[\w.]+\})", template)):
            if at % 2 == 0 or piece.startswith("$$"):
                pieces.append(Template(piece[1:]) if at % 2 else piece)
            elif (found := self.look_up(piece[2:-1])) is None:
                return _LEFT_OUT
            else:
                pieces.append(found if isinstance(found, str) else f"{found:.15g}")
        if any(isinstance(piece, Template) for piece in pieces):
            return Template("".join(map(as_template, pieces)))
        return "".join(pieces)


def filled_spec(match: Match, sectors: Sectors, shown: float) -> tuple[Options, list[str]]:
    """Returns the keys of the spec, and what the recipe says about the figure."""
    figure = {"genome": sectors.options.get("genome"), "is_certain": not sectors.doubtful, "length": shown}
    # Links in the colours of such a karyotype could not be told apart, or not be seen.
    colors = [each.color for each in _first_genome(sectors) if each.color]
    figure["has_few_colors"] = 0 < len(set(colors)) * 3 <= len(colors)
    groups = [plain_name(each["name"]) for each in sectors.options.get("groups", ())]
    figure |= {"sequences": len(sectors.sequences), "second_group": groups[1] if len(groups) == 2 else None}
    figure |= {"reference_end": _reference_end(match, sectors), "reference_sequences": len(_first_genome(sectors))}
    filler = Filler(match, sectors, {f"figure.{key}": value for key, value in figure.items()})
    for name, source in match.recipe.let.items():
        filler.values[name] = evaluate(source, [filler.look_up])[0]
    spec = filler.fill(match.recipe.spec)
    return spec, [*filler.fill(match.recipe.says), *_traits_left_out(match, spec)]


def _traits_left_out(match: Match, spec: Options) -> Iterator[str]:
    written = set(texts_in(spec))
    for member in (each for own in match.members.values() for each in own if each.role.many and each.role.shares):
        if left := [name for name in (*member.own["numbers"], *member.own["categories"]) if name not in written]:
            yield f"These columns of {member.file.path.name} are not drawn: {listing(left, 12)}."


def _first_genome(sectors: Sectors) -> tuple[Sequence, ...]:
    return tuple(each for each in sectors.sequences if each.group == sectors.sequences[0].group and each.primary)


def _reference_end(match: Match, sectors: Sectors) -> str:
    """Returns the end of the alignments whose sectors colour them best: the first genome's, if it has several."""
    alignment = next((each for each in match.files if each.is_alignment), None)
    first = _first_genome(sectors)
    if alignment is None or not first:
        return "source"
    if groups := sectors.groups.get(alignment.written):
        is_source = groups["group"] == first[0].group
    else:
        is_source = any(map(Names(first).find, alignment.table.names_used[0]))
    return "source" if is_source == (len(first) > 1) else "target"
