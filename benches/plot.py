"""Plots with logarithmic axes, as SVG."""

from math import ceil, floor, log10

LEFT = 64
TOP = 48
WIDTH = 600
HEIGHT = 280
SIDE = 380
COLOURS = ["#c2571a", "#3b6ea5", "#3f8f5b", "#7b61a8"]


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
    return document(LEFT + WIDTH + 56, TOP + HEIGHT + 36, parts)


def scatter(title: str, across: str, up: str, series: dict[str, list[tuple[float, float]]]) -> str:
    """Seconds against seconds, with the diagonal on which they are equal."""
    least = 0.03
    most = 40

    def place(x: float, y: float) -> tuple[float, float]:
        scale = SIDE / log10(most / least)
        across = scale * log10(max(x, least) / least)
        down = scale * log10(most / max(y, least))
        return LEFT + across, TOP + down

    parts = [
        '<rect width="100%" height="100%" fill="white"/>',
        text(16, 24, "start", f'<tspan font-weight="bold">{title}</tspan>'),
        f'<path d="M{LEFT} {TOP + SIDE}l{SIDE} {-SIDE}" stroke="#9aa5b1"/>',
        text(LEFT + SIDE / 2, TOP + SIDE + 40, "middle", across),
        text(LEFT + 8, TOP + 34, "start", f"↑ {up}"),
    ]
    for seconds in [0.1, 1, 10, 30]:
        x, y = place(seconds, seconds)
        parts += [
            f'<path d="M{LEFT} {y:.0f}h{SIDE}M{x:.0f} {TOP}v{SIDE}" stroke="#e4e7eb"/>',
            text(LEFT - 8, y + 4, "end", f"{seconds:g}"),
            text(x, TOP + SIDE + 20, "middle", f"{seconds:g}"),
        ]
    for line, ((name, points), colour) in enumerate(zip(series.items(), COLOURS)):
        for x, y in (place(*point) for point in points):
            parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4" fill="{colour}" opacity="0.6"/>')
        parts.append(text(LEFT + SIDE + 12, TOP + 34 + 18 * line, "start", f"● {name}", colour))
    return document(LEFT + SIDE + 130, TOP + SIDE + 52, parts)


def steps(title: str, seconds: int, series: dict[str, list[tuple[float, int]]]) -> str:
    """Positive values that each hold from their time until the next."""
    values = [value for line in series.values() for _, value in line]
    low, high = log10(min(values) / 1.2), log10(max(values) * 1.2)

    def place(time: float, value: float) -> tuple[float, float]:
        return LEFT + WIDTH * time / seconds, TOP + HEIGHT * (high - log10(value)) / (high - low)

    parts = [
        '<rect width="100%" height="100%" fill="white"/>',
        text(16, 24, "start", f'<tspan font-weight="bold">{title}</tspan>'),
    ]
    marks = (digit * 10**power for power in range(ceil(high)) for digit in [1, 2, 5])
    for mark in (it for it in marks if low <= log10(it) <= high):
        _, y = place(0, mark)
        parts += [
            f'<path d="M{LEFT} {y:.0f}h{WIDTH}" stroke="#e4e7eb"/>',
            text(LEFT - 8, y + 4, "end", f"{mark:,}"),
        ]
    for time in range(0, seconds + 1, max(1, seconds // 6)):
        parts.append(text(place(time, 1)[0], TOP + HEIGHT + 20, "middle", f"{time} s"))
    for index, ((name, line), colour) in enumerate(zip(series.items(), COLOURS)):
        label = f"{name}: {line[-1][1] if line else 'no solution'}"
        parts.append(text(LEFT + WIDTH + 12, TOP + 12 + 18 * index, "start", label, colour))
        if line:
            (x, y), *later = (place(*point) for point in line)
            path = "".join(f"H{x:.1f}V{y:.1f}" for x, y in later) + f"H{LEFT + WIDTH}"
            parts.append(f'<path d="M{x:.1f} {y:.1f}{path}" fill="none" stroke="{colour}" stroke-width="2"/>')
    return document(LEFT + WIDTH + 200, TOP + HEIGHT + 36, parts)


def document(width: int, height: int, parts: list[str]) -> str:
    size = f'width="{width}" height="{height}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )
