"""Charts of a stock and of one plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from blend.domain.classes import CHARACTERISTIC_NAMES, Bales, Scheme, by_class, shares
from blend.domain.plan import Plan
from blend.i18n import _, n_bales, number
from blend.reports.figures.style import BREACH, GOOD, MODEL, NEUTRAL, Chart, Palette, chart, safe
from blend.reports.listings.listing import Heading, Listing
from blend.reports.listings.plan_listings import drift_listing, holding_columns, holding_row


def hover(bales: float, share: float) -> str:
    return f"{n_bales(bales)} · {number(share, 1)}%"


def composition(
    title: str,
    stocks: Mapping[str, Bales],
    characteristic: str,
    scheme: Scheme,
    palette: Palette,
    by_lot: bool = False,
) -> Chart:
    """Draws a bar for each class. With two stocks, the first is drawn pale beside the second."""
    names = scheme.in_order(
        characteristic, (name for bales in stocks.values() for name in by_class(bales, characteristic))
    )
    figure, rows = go.Figure(), []
    for index, (label, bales) in enumerate(stocks.items()):
        counts, parts = by_class(bales, characteristic), shares(bales, characteristic)
        values = [parts.get(name, 0) for name in names]
        markers = [palette.marker(characteristic, name) for name in names]
        figure.add_bar(
            name=label,
            x=[safe(name) for name in names],
            y=values,
            marker={
                "color": [marker["color"] for marker in markers],
                "pattern": {"shape": [marker["pattern"]["shape"] for marker in markers], "solidity": 0.2},
                "opacity": 1 if index == len(stocks) - 1 else 0.45,
            },
            text=[number(value, 1) for value in values],
            textposition="outside",
            cliponaxis=False,
            hovertext=[hover(counts[name], value) for name, value in zip(names, values, strict=True)],
            hoverinfo="x+name+text",
        )
        rows += [[label, name, counts[name], value] for name, value in zip(names, values, strict=True)]
    data = Listing(title, [_("Stock"), _("Class"), _("Bales"), Heading(_("Share (%)"), decimals=1)], rows)
    return chart(
        figure,
        data,
        300,
        str(CHARACTERISTIC_NAMES[characteristic]),
        _("Share of the stock (%)"),
        xaxis_type="category",
        xaxis_tickvals=[safe(name) for name in names],
        xaxis_ticktext=[safe(scheme.called(characteristic, name, by_lot)) for name in names],
        showlegend=False,
    )


def mix_against_rules(plan: Plan, blend: str, characteristic: str) -> Chart:
    audit, previous = (
        plan.audit.mixes[blend],
        by_class(plan.application.previous.get(blend, {}), characteristic),
    )
    broken = {breach.name for breach in audit.breaches if breach.characteristic == characteristic}
    holdings = [holding for holding in audit.holdings if holding.allowance.characteristic == characteristic]
    rules = [holding.allowance for holding in holdings]
    x = [safe(rule.name) for rule in rules]
    called = [safe(plan.application.scheme.called(characteristic, rule.name, plan.by_lot)) for rule in rules]
    figure = go.Figure()

    def band(name: str, bands: list[Any], width: float, marker: dict[str, Any]) -> None:
        drawn = [(at, ends) for at, ends in zip(x, bands, strict=True) if ends and ends != (0, 100)]
        figure.add_bar(
            name=name,
            x=[at for at, _ends in drawn],
            base=[ends.low for _at, ends in drawn],
            y=[max(ends.high - ends.low, 0.3) for _at, ends in drawn],
            width=width,
            marker=marker,
            hovertext=[f"{number(ends.low, 1)}% – {number(ends.high, 1)}%" for _at, ends in drawn],
            hoverinfo="name+text",
        )

    band(_("Release limits"), [rule.limit for rule in rules], 0.7, {"color": NEUTRAL, "opacity": 0.25})
    band(_("Step band"), [rule.step_band for rule in rules], 0.35, {"color": GOOD, "opacity": 0.4})
    if previous:
        figure.add_scatter(
            name=_("Previous mix"),
            x=x,
            y=[rule.previous for rule in rules],
            mode="markers",
            marker={"symbol": "circle-open", "size": 14, "color": NEUTRAL, "line_width": 2},
            hovertext=[hover(previous[rule.name], rule.previous or 0) for rule in rules],
            hoverinfo="name+text",
        )
    for name, symbol, colour, breached in (
        (_("New mix"), "diamond", MODEL, False),
        (_("New mix, in breach"), "x", BREACH, True),
    ):
        drawn_holdings = [holding for holding in holdings if (holding.allowance.name in broken) == breached]
        figure.add_scatter(
            name=name,
            x=[safe(holding.allowance.name) for holding in drawn_holdings],
            y=[holding.share for holding in drawn_holdings],
            mode="markers",
            marker={"symbol": symbol, "size": 11, "color": colour},
            hovertext=[hover(holding.bales, holding.share) for holding in drawn_holdings],
            hoverinfo="name+text",
        )
    figure.update_traces(cliponaxis=False)
    title = _(
        "{blend}: the new mix beside the previous one, by {characteristic}",
        blend=blend,
        characteristic=CHARACTERISTIC_NAMES[characteristic],
    )
    return chart(
        figure,
        Listing(
            title,
            [_("Class"), *holding_columns()],
            [
                [
                    str(plan.application.scheme.called(characteristic, holding.allowance.name, plan.by_lot)),
                    *holding_row(holding),
                ]
                for holding in holdings
            ],
        ),
        x=str(CHARACTERISTIC_NAMES[characteristic]),
        y=_("Share of the mix (%)"),
        barmode="overlay",
        hovermode="x unified",
        xaxis={"type": "category", "categoryarray": x, "tickvals": x, "ticktext": called},
        yaxis_rangemode="tozero",
    )


def drift_bars(plan: Plan) -> Chart:
    data = drift_listing(plan)
    names, _weights, drifts = zip(*data.rows, strict=True)
    figure = go.Figure(
        go.Bar(
            x=names,
            y=drifts,
            marker_color=MODEL,
            text=[number(drift, 2) for drift in drifts],
            hoverinfo="x+text",
        )
    )
    return chart(figure, data, 300, y=_("Drift (weighted bales)"))


def cost_against_drift(plans: Sequence[Plan]) -> Chart:
    rows = [
        [plan.settings.cost_weight, plan.audit.drift, plan.cost, len(plan.audit.breaches)] for plan in plans
    ]
    data = Listing(
        _("Cost against drift, at each cost weight"),
        [_("Cost weight"), Heading(_("Drift"), decimals=2), Heading(_("Cost"), decimals=2), _("Breaches")],
        rows,
    )
    weights, drifts, costs, _breaches = zip(*rows, strict=True)
    figure = go.Figure(
        go.Scatter(
            x=drifts,
            y=costs,
            text=[number(weight) for weight in weights],
            mode="lines+markers+text",
            textposition="top right",
            line_color=MODEL,
            cliponaxis=False,
            hovertemplate="%{x:,.1f} · %{y:,.0f}<extra>%{text}</extra>",
        )
    )
    return chart(figure, data, 320, _("Drift (weighted bales)"), _("Cost"), yaxis_tickformat=",.0f")
