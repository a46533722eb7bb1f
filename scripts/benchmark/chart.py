"""Draws a table of ratios as panels of bars."""

from html import escape

LABEL_WIDTH = 90
PANEL_WIDTH = 165
FULL_BAR = 105
ROW_HEIGHT = 22
TOP = 56


def draw(title: str, columns: list[str], rows: dict[str, list[float]]) -> str:
    """One panel per column, in which the grey bar is the peer."""
    width, height = LABEL_WIDTH + PANEL_WIDTH * len(columns), TOP + ROW_HEIGHT * len(rows) + 8
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        f'<text x="8" y="20" font-size="14" font-weight="bold">{escape(title)} (grey is 1; less is better)</text>',
    ]
    for column, name in enumerate(columns):
        parts.append(f'<text x="{LABEL_WIDTH + PANEL_WIDTH * column}" y="{TOP - 10}">{escape(name)}</text>')
    for row, (name, ratios) in enumerate(rows.items()):
        y = TOP + ROW_HEIGHT * row
        parts.append(f'<text x="8" y="{y + 12}">{escape(name)}</text>')
        for column, ratio in enumerate(ratios):
            x = LABEL_WIDTH + PANEL_WIDTH * column
            parts.append(f'<rect x="{x}" y="{y}" width="{FULL_BAR}" height="16" fill="#d9d9d9"/>')
            parts.append(
                f'<rect x="{x}" y="{y + 3}" width="{FULL_BAR * min(ratio, 1.1):.1f}" height="10" fill="#1f6fb5"/>'
            )
            parts.append(f'<text x="{x + FULL_BAR + 14}" y="{y + 12}">{ratio:.2f}</text>')
    return "\n".join([*parts, "</svg>\n"])
