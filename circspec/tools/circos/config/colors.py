"""The colours and colour lists of a configuration."""

import re
from functools import cached_property

from circspec.style.colors import ColorNames, as_circos_spells, brewer, known_names
from circspec.tools.circos.config.settings import Settings, listed
from circspec.tools.circos.config.stock import hue_list
from circspec.tools.circos.perl.operations import matching
from circspec.tools.circos.remarks import UntranslatableError

_CHANNELS = r"(?:rgb)?\(?\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*(?:,\s*([\d.]+)\s*)?\)?"
_STOCK = ColorNames({}, circos_first=True)
_USUAL_STEPS = 5
_MOST_STEPS = 127
_LONGEST_LIST = 1000


class CircosColors:
    """Looks up Circos's colour names. `own` holds the definitions that the spec's `colors` key needs."""

    def __init__(self, defined: Settings, image: Settings) -> None:
        texts = {name: (defined.text(name) or "").lower() for name in defined.blocks[0].entries}
        converted = {name: _in_spec_notation(text) for name, text in texts.items() if text}
        self.own = {name: text for name, text in converted.items() if not _is_stock(name, text, converted)}
        # In Circos's own table, hs1 is another name for chr1.
        aliases = {
            f"hs{name[3:]}": name for name in self.own if name.startswith("chr") and _STOCK.find(f"hs{name[3:]}")
        }
        self.own = self.own | {alias: name for alias, name in aliases.items() if alias not in self.own}
        steps = int(min(image.number("auto_alpha_steps", _USUAL_STEPS), _MOST_STEPS))
        for step in range(1, steps + 1) if steps != _USUAL_STEPS else ():
            self.own[f"_a{step}"] = f"0,0,0,{1 - step / (steps + 1):.3f}"
        self._lists = {name: text for name, text in self.own.items() if self._colors.find(name) is None}
        for name in self._lists:
            del self.own[name]

    @cached_property
    def _colors(self) -> ColorNames:
        return ColorNames(self.own, circos_first=True)

    def knows(self, name: str) -> bool:
        return self._colors.find(name) is not None

    def color(self, text: str) -> str:
        """Returns one colour. For a list of colours, it returns the first."""
        return self.colors(text)[0]

    def colors(self, text: str, within: tuple[str, ...] = ()) -> list[str]:
        text = text.strip().strip("\"'").lower()
        if self.knows(single := _in_spec_notation(text)):
            return [single]
        if len(items := listed(text, r",\s")) > 1:
            found: list[str] = []
            for item in items:
                found += self.colors(item, within)[: _LONGEST_LIST - len(found)] if len(found) < _LONGEST_LIST else []
            return found
        if text in self._lists and text not in within and len(within) < 10:
            return self.colors(self._lists[text], (*within, text))
        if scheme := brewer(text):
            names = [f"{text.removesuffix('-rev')}-{at + 1}" for at in range(len(scheme[0]))]
            return names[:: -1 if text.endswith("-rev") else 1]
        if found := hue_list(text) or (self._matching(text, within) if within else []):
            return found
        raise UntranslatableError(f"'{text[:40]}' is not a colour", hint="define the colour in <colors>")

    def is_scheme(self, text: str) -> bool:
        """Returns whether a spec knows this list of colours by the same name."""
        return bool(brewer(text)) and text not in self._lists and not any(map(self.own.get, self.colors(text)))

    def _matching(self, pattern: str, within: tuple[str, ...]) -> list[str]:
        """Returns the colours whose names match a regular expression, sorted by the numbers in the names."""
        if match := re.fullmatch(r"rev\((.+)\)", pattern):
            return self.colors(match[1], (*within, pattern))[::-1] if len(within) < 10 else []
        names = matching(f"^(?:{pattern})$", list(dict.fromkeys([*self.own, *known_names()])))
        return sorted(names, key=lambda name: ([int(digits) for digits in re.findall(r"\d{1,9}", name)], name))


def _is_stock(name: str, text: str, defined: dict[str, str]) -> bool:
    """Returns whether a definition equals Circos's own. Projects often have a copy of Circos's colour files."""
    if name == "transparent":
        return True  # its stock value is only the colour that Circos's PNG leaves out
    if brewer(name) or hue_list(name):
        return "(" in text
    for _ in range(10):
        text = defined.get(text, text)
    return _STOCK.find(name) is not None and _STOCK.find(name) == _STOCK.find(text)


def _in_spec_notation(text: str) -> str:
    """Converts a colour from Circos's notation to one that a spec accepts."""
    if match := re.fullmatch(_CHANNELS, text):
        red, green, blue, alpha = match.groups()
        if alpha and re.fullmatch(r"\d+", alpha) and int(alpha) > 1:
            alpha = f"{max(1 - int(alpha) / _MOST_STEPS, 0):.3f}"  # older versions count transparency, to 127
        return ",".join(filter(None, (red, green, blue, alpha)))
    if (color := as_circos_spells(text)) is not None:
        return ",".join(map(str, color.to_bytes(4)[:3])) if text.startswith("lch") else f"#{color >> 8:06x}"
    return "none" if text in ("clear", "transparent", "undef") else text
