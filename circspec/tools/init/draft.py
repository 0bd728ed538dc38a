"""The new spec before it is tried, and its text."""

from msgspec import Struct

from circspec.spec.yaml_writer import CommentedMap, spec_lines
from circspec.tools.init.proposal import ProposedLayer
from circspec.tools.init.recipes.matching import Match
from circspec.tools.init.recipes.parameters import with_parameters
from circspec.tools.init.sectors import Options

_MOST_LINES = 34  # with the line for the schema, 35
_ORDER = ("params", "figure", "ideograms", "legend", "panels", "tracks", "links")


class Draft(Struct, frozen=True):
    """The keys of a spec, with its layers apart so that a trial can leave some out."""

    spec: Options
    layers: list[ProposedLayer]
    remarks: list[str]
    match: Match | None

    @classmethod
    def of(cls, spec: Options, plain: list[ProposedLayer], remarks: list[str], match: Match | None) -> "Draft":
        """Plain tracks go inside those of the recipe."""
        own = [
            ProposedLayer(key, " ".join(getattr(layer, "comments", ())), dict(layer))
            for key in ("tracks", "links")
            for layer in spec.get(key, ())
        ]
        keys = {key: value for key, value in spec.items() if key not in ("tracks", "links")}
        return cls(keys, [*own, *plain], remarks, match)

    def text(self) -> str:
        spec = self.spec | {
            key: [CommentedMap(each.options, filter(None, [each.remark])) for each in self.layers if each.key == key]
            for key in ("tracks", "links")
        }
        spec = with_parameters(spec, self.match) if self.match else spec
        keys = {key: spec[key] for key in dict.fromkeys((*_ORDER, *spec)) if spec.get(key) not in (None, [], {})}
        lines = [line.text for line in spec_lines(CommentedMap(keys, self.remarks), compact=True)]
        if len(lines) > _MOST_LINES:
            lines = list(filter(None, lines))
        return "".join(f"{line}\n" for line in lines)
