"""The blocks of a console summary as HTML of bounded size, in the notebook's own colours."""

import base64
import re
from collections.abc import Iterable
from html import escape
from itertools import islice

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from platefem.reporting.plots.canvas.sheets import InlineFigure

Block = RenderableType | InlineFigure

MOST_ROWS, MOST_COLUMNS, MOST_LETTERS, MOST_IN_A_CELL, MOST_HTML = 40, 20, 1500, 300, 100_000
_TALLEST = 900  # pixels
# Only greys that let the background through, and two colours that read on white and on black.
_STYLE = """<style>
div.platefem{font-size:13px;line-height:1.45;max-width:64em}
div.platefem div.p{margin:.25em 0;white-space:pre-wrap;overflow-wrap:anywhere}
div.platefem .bold{font-weight:600}
div.platefem div.p.bold{margin-top:.8em}
div.platefem .underline{border-bottom:1px solid #8886}
div.platefem .dim{opacity:.7}
div.platefem .red{color:#e5484d}
div.platefem .green{color:#2e9958}
div.platefem .yellow{border-left:3px solid #d99a00;padding-left:.6em}
div.platefem div.wide{overflow-x:auto}
div.platefem div.wide table{border-collapse:collapse;margin:.5em 0;color:inherit;font-size:12px;
table-layout:auto;width:max-content;font-variant-numeric:tabular-nums}
div.platefem div.wide tr{background:none}
div.platefem div.wide tbody tr:nth-child(odd){background:#8882}
div.platefem div.wide td,div.platefem div.wide th{padding:.2em .7em;text-align:left;max-width:40em}
div.platefem div.wide th{white-space:pre;vertical-align:top;border-bottom:1px solid #8888}
div.platefem div.wide .r{text-align:right;white-space:pre}
div.platefem div.wide tr .m{padding-left:0;opacity:.75;white-space:pre}
div.platefem img{max-width:100%;height:auto;margin-top:.6em}
</style>"""
_CLASSES = ("bold", "underline", "dim", "red", "green", "yellow")
# What the summaries say of the command's options, which Python does not have.
_OPTIONS = re.compile(
    r"^(For [^:]* (use|give) (`platefem \w+ )?|Add )--[a-z].*"
    r"|[;,]\s(which )?--all\slists[^.)]*|: use --all|; (for them use|choose with) --only .*[^.]"
)
_MARKED_NUMBER = re.compile(r"\s*(-?\d+\.\d+|$)(\*?(?: .*)?)")  # such as "12.30* ULS"


def fragment(blocks: Iterable[Block]) -> str:
    """Past `MOST_HTML`, blocks are left out, but never the last, which may be a verdict."""
    parts: list[str] = []
    every, size, hidden = list(blocks), 0, 0
    for number, block in enumerate(every, 1):
        if size > MOST_HTML and number < len(every):
            hidden += 1
            continue
        if hidden:
            parts.append(_paragraph(Text(f"{hidden} more tables and lines are not shown", "dim")))
        if isinstance(block, InlineFigure):
            parts.append(_picture(block))
        else:
            parts.append(_table(block) if isinstance(block, Table) else _paragraph(block))
            size += len(parts[-1])
    # The two "ignore" classes keep a name with "$" in it from being typeset as mathematics.
    return f'<div class="platefem tex2jax_ignore mathjax_ignore">{_STYLE}{"".join(parts)}</div>'


def _escaped(text: str, most: int) -> str:
    shown = "".join(c if c.isprintable() or c == "\n" else " " for c in text[:most])
    return escape(shown) + "…" * (len(text) > most)


def _classes(style: object) -> str:
    return " ".join(word for word in str(style).split() if word in _CLASSES)


def _paragraph(block: RenderableType) -> str:
    text = _OPTIONS.sub("", str(block).strip("\n"))
    classes = _classes(block.style) if isinstance(block, Text) else ""
    return f'<div class="p {classes}">{_escaped(text, MOST_LETTERS)}</div>' if text else ""


def _cell(cell: RenderableType) -> str:
    text = _OPTIONS.sub("", str(cell).strip("\n"))
    html = _escaped("\n".join(line.strip() for line in text.split("\n")), MOST_IN_A_CELL)
    classes = _classes(cell.style) if isinstance(cell, Text) else ""
    return f'<span class="{classes}">{html}</span>' if classes else html


def _table(table: Table) -> str:
    columns = []
    for index, column in enumerate(table.columns[:MOST_COLUMNS]):
        cells = list(islice(column.cells, MOST_ROWS))
        # The console lines some numbers up with spaces, which a browser's font would not.
        numbers = [_MARKED_NUMBER.fullmatch(str(cell)) for cell in cells]
        padded = index and all(numbers)
        marks = [found[2] for found in numbers if found and padded]
        title, over_marks = str(column.header), ""
        if any(marks):
            cells = [found[1] or "" for found in numbers if found]
            if title.rstrip().endswith(" %"):  # a comparison marks each value with its gap
                title, over_marks = title.rstrip(" %"), "%"
        side = ' class="r"' if column.justify == "right" or padded else ""
        header = f"<th{side}>{_cell(title)}</th>"
        columns.append([header, *(f"<td{side}>{_cell(cell)}</td>" for cell in cells)])
        if any(marks):
            header = f'<th class="m">{over_marks}</th>'
            columns.append([header, *(f'<td class="m">{_cell(own)}</td>' for own in marks)])
    head, *rows = (f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    html = f"<table><thead>{head}</thead><tbody>{''.join(rows)}</tbody></table>"
    hidden = {"rows": table.row_count - MOST_ROWS, "columns": len(table.columns) - MOST_COLUMNS}
    notes = (Text(f"and {n:,} more {what}", "dim") for what, n in hidden.items() if n > 0)
    return f'<div class="wide">{html}</div>' + "".join(map(_paragraph, notes))


def _picture(figure: InlineFigure) -> str:
    png, shown = figure._repr_png_()
    data = base64.b64encode(png).decode()
    width = round(min(shown["width"], _TALLEST * figure.get_figwidth() / figure.get_figheight()))
    return f'<img alt="Plan" width="{width}" src="data:image/png;base64,{data}">'
