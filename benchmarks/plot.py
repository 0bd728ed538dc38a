"""Time against rows, on logarithmic axes, as SVG."""

from math import log10

from benchmarks.timing import Timing

LINES = {
    "Circos": ("Circos", "#d9642b"),
    "pyCirclize": ("pyCirclize", "#1b9e77"),
    "circlize": ("circlize", "#c06a9f"),
    "exact": ("circspec, every mark", "#56b4e9"),
    "plain": ("circspec", "#2f76b5"),
    "baseline": ("Reading the files", "#888888"),
}


def _x(rows: float) -> float:
    return round(60 + (log10(rows) - 3) * 100, 1)


def _y(seconds: float) -> float:
    return round(280 - (log10(seconds) + 1) * 66, 1)


def plot(results: dict[int, dict[str, Timing]]) -> str:
    parts = ['<rect width="660" height="330" fill="#fff"/>', '<text x="260" y="320" text-anchor="middle">Rows</text>']
    for seconds in (0.1, 1, 10, 100, 1000):
        parts.append(f'<path d="M60 {_y(seconds)}H460" stroke="#ddd"/>')
        parts.append(f'<text x="52" y="{_y(seconds) + 4}" text-anchor="end">{seconds:g} s</text>')
    parts += [f'<text x="{_x(rows)}" y="298" text-anchor="middle">{rows:,}</text>' for rows in results]
    for at, (name, (label, color)) in enumerate(LINES.items()):
        if points := [(_x(rows), _y(found[name].seconds)) for rows, found in results.items() if name in found]:
            joined = " ".join(f"{x},{y}" for x, y in points)
            parts.append(f'<polyline points="{joined}" fill="none" stroke="{color}" stroke-width="2"/>')
            parts += [f'<circle cx="{x}" cy="{y}" r="3" fill="{color}"/>' for x, y in [*points, (500, 90 + 20 * at)]]
            parts.append(f'<text x="510" y="{94 + 20 * at}">{label}</text>')
    head = '<svg xmlns="http://www.w3.org/2000/svg" width="660" height="330" font-family="sans-serif" font-size="12">'
    return "\n".join([head, *parts, "</svg>\n"])
