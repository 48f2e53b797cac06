"""The look that all charts share."""

from __future__ import annotations

import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from blend.domain.case import Application
from blend.i18n import language
from blend.reports.listings.listing import Listing

# After Okabe and Ito's colours, and Paul Tol's for classes: both are safe for colour-blind readers.
MODEL, MILL, SIMULATED, NEUTRAL, BREACH, GOOD = (
    "#1f83c4",
    "#e69f00",
    "#cc79a7",
    "#8c8c8c",
    "#d55e00",
    "#009e73",
)
_CLASS_COLOURS = (
    "#5b4bb7",
    "#88ccee",
    "#44aa99",
    "#ddcc77",
    "#cc6677",
    "#aa4499",
    "#117733",
    "#999933",
    "#882255",
)
_PATTERNS = ("", "/", ".", "x")


@dataclass(frozen=True)
class Chart:
    figure: go.Figure
    data: Listing  # its title is the chart's
    caption: str = ""


def safe(text: object) -> str:
    """Escapes text, in which Plotly would otherwise render tags, templates and maths."""
    return html.escape(str(text), quote=False).replace("%{", "%\u2060{").replace("$", "&#36;")


class Palette:
    """Gives each class the same colour on every chart of a case."""

    def __init__(self, applications: Sequence[Application]) -> None:
        scheme = applications[-1].scheme
        origins = scheme.in_order(
            "origin", (pile.origin for application in applications for pile in application.stock)
        )
        self._ranks = scheme.ranks | {"origin": {name: rank for rank, name in enumerate(origins)}}

    def marker(self, characteristic: str, name: str) -> dict[str, Any]:
        ranks = self._ranks[characteristic]
        cycle, index = divmod(ranks.get(name, len(ranks)), len(_CLASS_COLOURS))
        return {
            "color": _CLASS_COLOURS[index],
            "pattern": {"shape": _PATTERNS[cycle % len(_PATTERNS)], "solidity": 0.2},
        }


def chart(
    figure: go.Figure, data: Listing, height: int = 340, x: str = "", y: str = "", **layout: Any
) -> Chart:
    figure.update_layout(
        height=height,
        separators=",." if language() == "pt_BR" else ".,",
        margin={"l": 10, "r": 10, "t": 30, "b": 10},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        hoverlabel={"namelength": -1},
    )
    figure.update_layout(**layout)
    figure.update_xaxes(automargin=True)
    figure.update_yaxes(automargin=True, exponentformat="none", separatethousands=True)
    # In a grid of panels, only the bottom row and the left column name their axes.
    figure.update_xaxes(title_text=safe(x), selector=lambda axis: _at_edge(figure, axis))
    figure.update_yaxes(title_text=safe(y), selector=lambda axis: _at_edge(figure, axis))
    return Chart(figure, data)


def _at_edge(figure: go.Figure, axis: Any) -> bool:
    return not axis.anchor or figure.layout[f"{axis.anchor[0]}axis{axis.anchor[1:]}"].domain[0] < 1e-9
