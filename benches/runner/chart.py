"""Draws the geometric means of a report as an SVG bar chart."""

from __future__ import annotations

from html import escape

WIDTH = 640
LABEL_WIDTH = 130
VALUE_WIDTH = 60
ROW_HEIGHT = 24
OURS = "#1f6feb"
PEER = "#9aa4af"


def draw(panels: list[tuple[str, dict[str, float]]]) -> str:
    """Each panel is a title and a ratio for each system, and has its own scale."""
    shapes: list[str] = []
    y = 0
    for title, ratios in panels:
        y += ROW_HEIGHT
        shapes.append(f'<text x="8" y="{y}" font-weight="bold">{escape(title)}</text>')
        scale = (WIDTH - LABEL_WIDTH - VALUE_WIDTH) / max(ratios.values())
        for name, ratio in sorted(ratios.items(), key=lambda item: item[1]):
            y += ROW_HEIGHT
            length = ratio * scale
            colour = OURS if name.startswith("ozvm") else PEER
            size = f'width="{length:.1f}" height="18"'
            shapes += [
                f'<text x="{LABEL_WIDTH - 8}" y="{y}" text-anchor="end">{escape(name)}</text>',
                f'<rect x="{LABEL_WIDTH}" y="{y - 14}" {size} fill="{colour}"/>',
                f'<text x="{LABEL_WIDTH + length + 6:.1f}" y="{y}">{ratio:.2f}</text>',
            ]
        y += ROW_HEIGHT // 2
    start = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y}" '
        'font-family="sans-serif" font-size="13">'
    )
    background = '<rect width="100%" height="100%" fill="white"/>'
    return "\n".join([start, background, *shapes, "</svg>\n"])
