"""Size against speed, as SVG: a row of two panels for each group of arrays."""

from collections.abc import Iterator
from html import escape
from math import log10
from typing import NamedTuple

WIDTH, PANEL_HEIGHT, TOP = 900, 270, 56
PLOT_WIDTH, PLOT_HEIGHT = 360, 190
SPEEDS = [0.03, 0.1, 0.3, 1, 3, 10]
OUR_COLOUR, PEER_COLOUR, FAINT = "#0b62c4", "#59636e", "#d0d7de"
LINE_HEIGHT, CHARACTER_WIDTH = 13, 6.5


class Point(NamedTuple):
    """A codec: its size as a multiple of the smallest peer's, and its speeds in GB/s."""

    name: str
    ours: bool
    size: float
    encoding: float
    decoding: float


def text(x: float, y: float, words: str, style: str = "") -> str:
    """A label, which stays text whatever it holds."""
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(words)}</text>'


def panel(title: str, points: list[Point], speeds: list[float]) -> Iterator[str]:
    """One plot, with its top left corner at the origin."""
    low = min(point.size for point in points) - 0.03
    high = max(point.size for point in points) + 0.03

    def across(speed: float) -> float:
        return PLOT_WIDTH * log10(max(speed, SPEEDS[0]) / SPEEDS[0]) / log10(SPEEDS[-1] / SPEEDS[0])

    def down(size: float) -> float:
        return PLOT_HEIGHT * (high - size) / (high - low)

    yield text(0, -10, title, 'font-weight="bold"')
    for speed in SPEEDS:
        yield f'<path d="M{across(speed):.1f} 0v{PLOT_HEIGHT}" stroke="{FAINT}"/>'
        yield text(across(speed), PLOT_HEIGHT + 16, f"{speed:g}", 'text-anchor="middle"')
    stride = 1 if high - low < 1 else 5
    for size in (t / 10 for t in range(int(10 * low) + 1, int(10 * high) + 1) if t % stride == 0):
        yield f'<path d="M0 {down(size):.1f}h{PLOT_WIDTH}" stroke="{FAINT}"/>'
        yield text(-6, down(size) + 4, f"{size:.1f}", 'text-anchor="end"')
    labels: list[tuple[float, float, float]] = []
    for point, speed in sorted(zip(points, speeds, strict=True), key=lambda pair: -pair[0].size):
        x, y, colour = across(speed), down(point.size), OUR_COLOUR if point.ours else PEER_COLOUR
        yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4.5" fill="{colour}"/>'
        half = CHARACTER_WIDTH * len(point.name) / 2
        places = [y - 8, y + 16, y - 8 - LINE_HEIGHT, y + 16 + LINE_HEIGHT]
        clear = (
            place
            for place in places
            if all(abs(x - u) > half + w or abs(place - v) >= LINE_HEIGHT for u, v, w in labels)
        )
        labels.append((x, next(clear, places[0]), half))
        yield text(x, labels[-1][1], point.name, f'text-anchor="middle" fill="{colour}"')


def draw(groups: dict[str, list[Point]]) -> str:
    """The whole chart. It brings its own background, to read the same on a dark page."""
    height, title = TOP + PANEL_HEIGHT * len(groups), "Size against speed on arrays of numbers"
    legend = "Up: size ÷ the smallest peer's. Across: GB/s on one thread. Lower right is better."
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}"'
        f' height="{height}" role="img" font-family="sans-serif" font-size="12" fill="#1f2328">',
        f"<title>{title}</title>",
        f'<rect width="{WIDTH}" height="{height}" rx="8" fill="#fff" stroke="{FAINT}"/>',
        text(20, 28, title, 'font-size="17" font-weight="bold"'),
        text(20, 48, legend, f'fill="{PEER_COLOUR}"'),
    ]
    for nth, (group, points) in enumerate(groups.items()):
        for column, way in enumerate(["encoding", "decoding"]):
            left, top = 60 + column * WIDTH / 2, TOP + 36 + nth * PANEL_HEIGHT
            parts.append(f'<g transform="translate({left:g} {top})">')
            parts.extend(panel(f"{group}, {way}", points, [getattr(p, way) for p in points]))
            parts.append("</g>")
    return "\n".join([*parts, "</svg>", ""])
