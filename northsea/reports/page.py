"""A report as one HTML page that needs no network."""

import json
from html import escape
from importlib.resources import files
from itertools import groupby
from typing import Any

from northsea.reports import theme
from northsea.reports.document import Block, Document, Figure, Heading, Table
from northsea.reports.figures import literal
from northsea.reports.tables import plain
from northsea.version import __version__

MAX_ROWS = 5_000


def to_page(document: Document) -> bytes:
    blocks = list(document.shown())
    body = []
    for is_figure, run in groupby(enumerate(blocks), lambda pair: isinstance(pair[1], Figure)):
        markup = "\n".join(_block(block, number) for number, block in run)
        body.append(f'<div class="figures">{markup}</div>' if is_figure else markup)
    warnings = "".join(f"<li>{escape(each)}</li>" for each in document.warnings)
    scripts = ""
    if any(isinstance(each, Figure) for each in blocks):
        scripts = (
            f'<script type="application/json" id="theme">{_json(theme.PLOTLY_TEMPLATE)}</script>'
            f"<script>{_asset('plotly', 'package_data/plotly.min.js')}</script>"
            f"<script>{_asset('northsea.reports', 'page.js')}</script>"
        )
    return f"""<!DOCTYPE html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{escape(document.title)}</title>
<style>{_asset("northsea.reports", "page.css")}</style>
</head>
<body>
<header><h1>{escape(document.title)}</h1></header>
<main>
{f'<ul class="warning">{warnings}</ul>' if warnings else ""}
{"".join(body)}
</main>
<footer>Made with northsea {__version__}</footer>
{scripts}
</body>
</html>
""".encode("utf-8", "replace")


def _asset(package: str, name: str) -> str:
    return files(package).joinpath(name).read_text(encoding="utf-8")


def _json(value: Any) -> str:
    return json.dumps(plain(value), separators=(",", ":")).replace("<", "\\u003c")


def _block(block: Block, number: int) -> str:
    if isinstance(block, Heading):
        return f'<h2 id="section-{number}">{escape(block.title)}</h2>'
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Figure):
        return _figure(block)
    return f"<p>{escape(block)}</p>"


def _table(table: Table) -> str:
    keys = list(table.frame)
    kinds = [' class="number"' if table.is_numeric(key) else "" for key in keys]
    head = "".join(
        f"<th{kind}>{escape(table.header(key))}</th>" for key, kind in zip(keys, kinds, strict=True)
    )
    columns = [
        [f"<td{kind}>{escape(text)}</td>" for text in table.texts(key)[:MAX_ROWS]]
        for key, kind in zip(keys, kinds, strict=True)
    ]
    rows = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
    note = table.note
    if len(table.frame) > MAX_ROWS:
        note += f" The first {MAX_ROWS:,} of {len(table.frame):,} rows; the workbook has them all."
    return (
        (f"<h3>{escape(table.title)}</h3>" if table.title else "")
        + f'<div class="table"><table><thead><tr>{head}</tr></thead>'
        + f"<tbody>{rows}</tbody></table></div>"
        + (f'<p class="note">{escape(note)}</p>' if note else "")
    )


def _figure(figure: Figure) -> str:
    layout = dict(figure.layout)
    for axis, title in (("xaxis", figure.x), ("yaxis", figure.y)):
        layout[axis] = {"title": {"text": literal(title)}} | layout.get(axis, {})
    specification = _json({"data": figure.traces, "layout": layout})
    return (
        f"<figure{' class=wide' if figure.wide else ''}><h3>{escape(figure.title)}</h3>"
        f'<div class="plot"></div><script type="application/json">{specification}</script>'
        f"<figcaption>{escape(figure.caption)}</figcaption></figure>"
    )
