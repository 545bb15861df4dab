"""Line plots as SVG, with nothing but Python's own library."""

import math
from dataclasses import dataclass
from html import escape

WIDTH, HEIGHT = 420, 320
LEFT, RIGHT, TOP, BOTTOM = 58, 404, 62, 274
COLOURS = ("#1f6fb2", "#d1620a", "#2c8a4b")
GREY = "#6b7280"


@dataclass
class Axis:
    title: str
    marks: list[float]  # the first and the last are its ends
    logarithmic: bool = False

    def share(self, value: float) -> float:
        first, last = self.marks[0], self.marks[-1]
        return math.log(value / first, last / first) if self.logarithmic else (value - first) / (last - first)


@dataclass
class Line:
    name: str
    points: list[tuple[float, float]]
    is_theory: bool = False


def even_marks(most: float) -> list[float]:
    """Round numbers from 0 to at least `most`."""
    unit = 10 ** math.floor(math.log10(most / 5))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor * 6 >= most)
    return [step * count for count in range(math.ceil(most / step) + 1)]


def text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{more}>{escape(words)}</text>'


def position(across: Axis, up: Axis, x: float, y: float) -> tuple[float, float]:
    return LEFT + (RIGHT - LEFT) * across.share(x), BOTTOM - (BOTTOM - TOP) * up.share(y)


def draw_axes(across: Axis, up: Axis) -> list[str]:
    parts = [
        text((LEFT + RIGHT) / 2, HEIGHT - 10, across.title),
        text(-(TOP + BOTTOM) / 2, 16, up.title, more=' transform="rotate(-90)"'),
    ]
    for mark in across.marks:
        x = position(across, up, mark, up.marks[0])[0]
        parts += [f'<path d="M{x:.1f} {TOP}V{BOTTOM}" stroke="#e5e7eb"/>', text(x, BOTTOM + 16, f"{mark:g}")]
    for mark in up.marks:
        y = position(across, up, across.marks[0], mark)[1]
        parts += [f'<path d="M{LEFT} {y:.1f}H{RIGHT}" stroke="#e5e7eb"/>']
        parts += [text(LEFT - 6, y + 4, f"{mark:g}", "end")]
    return parts


def draw_line(across: Axis, up: Axis, line: Line, number: int, key_at: float) -> list[str]:
    colour = GREY if line.is_theory else COLOURS[number]
    style = f'fill="none" stroke="{colour}" stroke-width="1.8"' + ' stroke-dasharray="5 4"' * line.is_theory
    places = [position(across, up, x, y) for x, y in line.points]
    path = "L".join(f"{x:.1f} {y:.1f}" for x, y in places)
    dots = [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{colour}"/>' for x, y in places]
    key = text(key_at + 24, 48, line.name, "start")
    return [f'<path d="M{path}M{key_at:.0f} 44h20" {style}/>', key, *([] if line.is_theory else dots)]


def plot(title: str, across: Axis, up: Axis, lines: list[Line]) -> str:
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}"'
        f' viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="12" fill="#1f2937">',
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        text(WIDTH / 2, 22, title, more=' font-size="14" font-weight="bold"'),
        *draw_axes(across, up),
    ]
    key_at = float(LEFT)
    for number, line in enumerate(lines):
        parts += draw_line(across, up, line, number, key_at)
        key_at += 36 + 6.5 * len(line.name)
    return "\n".join([*parts, "</svg>\n"])
