"""Charts of the stock to come."""

from __future__ import annotations

from collections.abc import Sequence

import plotly.graph_objects as go

from blend.domain.classes import CHARACTERISTIC_NAMES, by_class, shares
from blend.i18n import _
from blend.reports.figures.plan import hover
from blend.reports.figures.style import MODEL, NEUTRAL, Chart, Palette, chart, safe
from blend.reports.listings.listing import Listing
from blend.reports.listings.outlook_listings import ideal_listing
from blend.studies.ideal import Ideal
from blend.studies.outlook import Outlook


def stock_left(outlook: Outlook, characteristic: str, palette: Palette) -> Chart:
    stocks = {_("now"): outlook.plans[0].application.stock} | {
        str(plan.application.number): plan.closing_stock for plan in outlook.plans
    }
    counts, parts = (
        {at: count(stock, characteristic) for at, stock in stocks.items()} for count in (by_class, shares)
    )
    names = outlook.prospect.today.scheme.in_order(
        characteristic, (name for class_counts in counts.values() for name in class_counts)
    )
    figure = go.Figure()
    for name in names:
        figure.add_bar(
            name=safe(
                outlook.prospect.today.scheme.called(characteristic, name, outlook.prospect.settings.by_lot)
            ),
            x=list(stocks),
            y=[class_counts.get(name, 0) for class_counts in counts.values()],
            marker=palette.marker(characteristic, name),
            hovertext=[hover(counts[at].get(name, 0), parts[at].get(name, 0)) for at in stocks],
            hoverinfo="x+name+text",
        )
    title = _(
        "The stock left after each application, by {characteristic}",
        characteristic=CHARACTERISTIC_NAMES[characteristic],
    )
    rows = [[at, name, class_counts.get(name, 0)] for at, class_counts in counts.items() for name in names]
    data = Listing(title, [_("Application"), _("Class"), _("Bales")], rows)
    return chart(figure, data, 320, _("Application"), _("Bales"), barmode="stack", xaxis_type="category")


def against_ideal(ideals: Sequence[Ideal]) -> Chart:
    data, figure = ideal_listing(ideals), go.Figure()
    for column, colour in ((1, MODEL), (2, NEUTRAL)):
        values = [row[column] for row in data.rows]
        figure.add_bar(
            name=data.columns[column],
            x=[safe(ideal.name) for ideal in ideals],
            y=values,
            marker_color=colour,
            hovertemplate="%{y:,.0f}",
        )
    return chart(figure, data, 320, _("Class"), _("Bales"), xaxis_type="category", hovermode="x unified")
