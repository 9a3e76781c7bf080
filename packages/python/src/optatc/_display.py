"""What a notebook shows: the command's own report and figures, or a plain table."""

from __future__ import annotations

import base64
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

_FIGURE = re.compile(r'<figure id="figure-([^"]+)">.*?(?=<figcaption>)', re.DOTALL)

_STYLE = """<style>
.optatc h1 { font-size: 1.2em; }
.optatc h2 { font-size: 1.05em; }
.optatc .answer strong { display: block; font-size: 1.6em; }
.optatc .warning { border-left: 4px solid #d55e00; padding-left: 0.7em; }
.optatc figure { display: inline-block; vertical-align: top; max-width: 420px; margin: 0.5em 1em 0.5em 0; }
.optatc img { max-width: 100%; }
.optatc figcaption, .optatc th small { display: block; font-size: 0.85em; }
.optatc dl { display: grid; grid-template-columns: max-content auto; column-gap: 1.5em; }
.optatc dl > * { float: none; width: auto; margin: 0; }
</style>"""


@dataclass(frozen=True)
class Figure:
    """A plot of a report. A notebook shows it."""

    svg: str = field(repr=False)
    """A stand-alone SVG document."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as an SVG file."""
        Path(path).write_bytes(self.svg.encode())

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True)
class Report:
    """The page that `--out` writes as report.html. A notebook shows all of it, with its 3D view."""

    html: str = field(repr=False)
    """The page, which needs no other file."""
    figures: dict[str, Figure]
    """Its plots by name, in the page's order."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as an HTML file."""
        Path(path).write_bytes(self.html.encode())

    def _repr_html_(self) -> str:
        return f'<iframe srcdoc="{escape(self.html)}" style="width: 100%; height: 720px; border: 0"></iframe>'


def read_report(folder: Path) -> Report | None:
    """Return the report in a folder of the command, if it wrote one."""
    if not (folder / "report.html").exists():
        return None
    html = (folder / "report.html").read_bytes().decode()
    files = {name: folder / "figures" / f"{name}.svg" for name in _FIGURE.findall(html)}
    return Report(html, {name: Figure(path.read_bytes().decode()) for name, path in files.items()})


def summary(report: Report) -> str:
    """Return the top of a report: its answer with the first plots, or else all that precedes its input."""

    def picture(match: re.Match[str]) -> str:
        data = base64.b64encode(report.figures[match[1]].svg.encode()).decode()
        return f'<figure><img alt="{match[1]}" src="data:image/svg+xml;base64,{data}">'

    answer = re.search(r'<h1>.*?<section id="answer">.*?</section>', report.html, re.DOTALL)
    top = answer or re.search(r'<h1>.*?(?=<section id="input">|<script>|</body>)', report.html, re.DOTALL)
    return f'{_STYLE}<div class="optatc">{_FIGURE.sub(picture, top[0] if top else "")}</div>'


def table(rows: Sequence[Mapping[str, Any]]) -> str:
    """Return rows as an HTML table, with a column for each key that any has."""

    def line(tag: str, values: Sequence[Any]) -> str:
        texts = ("" if x is None else f"{x:.8g}" if isinstance(x, float) else str(x) for x in values)
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    names = list({name: None for row in rows for name in row})
    body = "".join(line("td", [row.get(name) for name in names]) for row in rows)
    return f"<table><thead>{line('th', names)}</thead><tbody>{body}</tbody></table>"
