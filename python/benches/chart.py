"""Size against speed, as SVG: a row of two panels for each group of arrays."""

from collections.abc import Iterator
from html import escape
from itertools import combinations, product
from math import log10
from typing import NamedTuple

WIDTH, PANEL_HEIGHT, TOP = 900, 270, 56
PLOT_WIDTH, PLOT_HEIGHT, OVERHANG = 360, 190, 20
SPEEDS = [0.03, 0.1, 0.3, 1, 3, 10]
OUR_COLOUR, PEER_COLOUR, FAINT = "#0b62c4", "#59636e", "#d0d7de"
LINE_HEIGHT, CHARACTER_WIDTH, RADIUS = 13, 6.5, 4.5


class Point(NamedTuple):
    """A codec: its size as a multiple of the smallest peer's, and its speeds in GB/s."""

    name: str
    ours: bool
    size: float
    encoding: float
    decoding: float


class Box(NamedTuple):
    """The room that a dot or a label takes, around its centre."""

    x: float
    y: float
    half_width: float
    half_height: float

    def overlaps(self, other: "Box") -> bool:
        """Whether the two share any room."""
        return (
            abs(self.x - other.x) < self.half_width + other.half_width
            and abs(self.y - other.y) < self.half_height + other.half_height
        )


def place_labels(points: list[Point], dots: list[Box]) -> tuple[Box, ...]:
    """Each label on one side of its dot, so that the fewest things overlap."""

    def sides(name: str, dot: Box) -> Iterator[Box]:
        width, height = CHARACTER_WIDTH * len(name) / 2, LINE_HEIGHT / 2
        aside, above = width + RADIUS + 4, height + RADIUS + 1
        for right, down in (aside, 0), (-aside, 0), (0, -above), (0, above):
            x = min(max(dot.x + right, width), PLOT_WIDTH + OVERHANG - width)
            yield Box(x, dot.y + down, width, height)

    def overlaps(labels: tuple[Box, ...]) -> int:
        return sum(one.overlaps(other) for one, other in combinations([*labels, *dots], 2))

    choices = (sides(point.name, dot) for point, dot in zip(points, dots, strict=True))
    return min(product(*choices), key=overlaps)


def text(x: float, y: float, words: str, style: str = "") -> str:
    """A label, which stays text whatever it holds."""
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(words)}</text>'


def panel(title: str, points: list[Point], speeds: list[float]) -> Iterator[str]:
    """One plot, with its top left corner at the origin."""
    sizes = [point.size for point in points]
    margin = max(0.03, (max(sizes) - min(sizes)) / 10)
    low, high = min(sizes) - margin, max(sizes) + margin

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
    dots = [
        Box(across(speed), down(point.size), RADIUS, RADIUS)
        for point, speed in zip(points, speeds, strict=True)
    ]
    for point, dot, label in zip(points, dots, place_labels(points, dots), strict=True):
        colour = OUR_COLOUR if point.ours else PEER_COLOUR
        yield f'<circle cx="{dot.x:.1f}" cy="{dot.y:.1f}" r="{RADIUS}" fill="{colour}"/>'
        yield text(label.x, label.y + 4, point.name, f'text-anchor="middle" fill="{colour}"')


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
