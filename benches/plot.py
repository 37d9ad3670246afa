"""A line plot with two logarithmic axes, as SVG."""

from math import ceil, floor, log10

LEFT = 64
TOP = 48
WIDTH = 600
HEIGHT = 280
COLOURS = ["#c2571a", "#3b6ea5"]


def text(x: float, y: float, anchor: str, content: str, colour: str = "#1f2933") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{content}</text>'


def log_log(title: str, series: dict[str, list[tuple[int, float]]]) -> str:
    points = [point for line in series.values() for point in line]
    right = 4 * ceil(max(log10(x) for x, _ in points) / 4)
    low = floor(min(log10(y) for _, y in points))
    high = ceil(max(log10(y) for _, y in points))

    def place(x: float, y: float) -> tuple[float, float]:
        return LEFT + WIDTH * x / right, TOP + HEIGHT * (high - y) / (high - low)

    parts = [
        '<rect width="100%" height="100%" fill="white"/>',
        text(16, 24, "start", f'<tspan font-weight="bold">{title}</tspan>'),
    ]
    for power in range(low, high + 1):
        _, y = place(0, power)
        parts += [
            f'<path d="M{LEFT} {y:.0f}h{WIDTH}" stroke="#e4e7eb"/>',
            text(LEFT - 8, y + 4, "end", f"{10.0**power:g} s"),
        ]
    for power in range(0, right + 1, 4):
        x, _ = place(power, low)
        label = f'10<tspan dy="-5" font-size="9">{power}</tspan>'
        parts.append(text(x, TOP + HEIGHT + 20, "middle", label))
    for (name, line), colour in zip(series.items(), COLOURS):
        placed = [place(log10(x), log10(y)) for x, y in line]
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in placed)
        parts.append(f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{colour}"/>' for x, y in placed]
        parts.append(text(placed[-1][0] + 8, placed[-1][1] + 4, "start", name, colour))
    size = f'width="{LEFT + WIDTH + 56}" height="{TOP + HEIGHT + 36}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )
