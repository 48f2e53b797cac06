"""A laydown, drawn as it lies before the opener."""

from __future__ import annotations

import plotly.graph_objects as go

from blend.domain.plan import Plan
from blend.i18n import _
from blend.planning.bales.floor import Placing
from blend.reports.figures.style import NEUTRAL, Chart, Palette, chart, safe
from blend.reports.listings.floor_listings import code_of, order_listing, place_name

PLACES_ACROSS = 18


def laydown_chart(placing: Placing, rows: int, plan: Plan) -> Chart:
    scheme, palette = plan.application.scheme, Palette([plan.application])
    labels = [
        (row.lot if plan.by_lot and row.lot else code_of(row.pile)) if row else _("REC")
        for row in placing.places
    ]
    figure, places = go.Figure(), list(enumerate(placing.piles))
    names = scheme.in_order("micronaire", (pile.micronaire for _index, pile in places if pile))
    named = [row.name if row else "" for row in placing.places]
    for name in (*names, None):
        class_places = [
            (index, pile) for index, pile in places if (pile.micronaire if pile else None) == name
        ]
        lengths = [divmod(index // rows, PLACES_ACROSS) for index, _pile in class_places]
        exceptions = [bool(pile and scheme.is_exception(pile)) for _index, pile in class_places]
        figure.add_bar(
            name=safe(scheme.titled("micronaire", name) if name else code_of(None)),
            x=[across for _length, across in lengths],
            base=[
                length * (rows + 0.4) + index % rows
                for (index, _pile), (length, _across) in zip(class_places, lengths, strict=True)
            ],
            y=[0.94] * len(class_places),
            width=0.94,
            marker={"color": palette.marker("micronaire", name)["color"] if name else NEUTRAL},
            text=[
                f"{place_name(index, rows)}{' ▲' * marked}<br><b>{safe(labels[index])}</b>"
                for (index, _pile), marked in zip(class_places, exceptions, strict=True)
            ],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            hovertext=[
                safe(" · ".join(filter(None, (labels[index], pile.origin if pile else "", named[index]))))
                for index, pile in class_places
            ],
            hoverinfo="text",
        )
    data = order_listing([placing], rows)
    subject = placing.blend.name
    if placing.mix:
        subject = f"{subject} · {_('Mix {number:d}', number=placing.mix)}"
    data.title = _("{blend}: the bales along the opener (▲ exception)", blend=subject)
    lengths_drawn = -(-len(places) // (rows * PLACES_ACROSS))
    return chart(
        figure,
        data,
        60 + lengths_drawn * (rows * 46 + 16),
        barmode="overlay",
        xaxis={"visible": False, "range": [-0.5, PLACES_ACROSS - 0.5]},
        yaxis={"visible": False, "autorange": "reversed"},
    )
