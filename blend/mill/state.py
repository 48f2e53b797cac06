"""A mill at one moment: its blends and rules, its stock down to the bale, and its last mixes."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Blend, Case
from blend.domain.classes import DEFAULT_SCHEME, Bales, Pile, Scheme
from blend.domain.last_mixes import HasLastMixes, Recipe, Shares
from blend.domain.list_row import ListRow
from blend.domain.readings import Means
from blend.domain.settings import Settings
from blend.mill.lookup import Thing
from blend.mill.stock import stocked
from blend.tables.questions import Said


@dataclass(frozen=True)
class OfferFile:
    """A seller's list as it was uploaded, with what was answered about it."""

    name: str
    content: bytes
    answers: Said


@dataclass(frozen=True)
class Block:
    thing: Thing
    reason: str


@dataclass(frozen=True)
class Rename:
    version: int  # the last in which the blend had the old name
    old: str
    new: str


@dataclass(frozen=True)
class Criteria:
    """What would convince the mill to adopt the model. Each allowance is beyond the team's own figure."""

    applications: int = 30
    more_breaches: int = 0
    more_change_pct: int = 0
    more_lots_pct: int = 0
    written_at: int = 0  # the application that was next when they were written down; 0 if they never were


@dataclass(frozen=True)
class Mill(HasLastMixes):
    """A command makes a new one from the last, and the ledger stores what differs."""

    version: int = 0  # how many commands led to it
    token: str = ""  # tells this state from every other, in any file

    rows: BaleList = field(default_factory=BaleList)  # all that is in the warehouse, in order of entry
    blends: Mapping[str, Blend] = field(default_factory=dict)
    scheme: Scheme = DEFAULT_SCHEME
    previous: Mapping[str, Bales] = field(default_factory=dict)
    previous_means: Mapping[str, Means] = field(default_factory=dict)
    previous_lots: Mapping[str, Recipe] = field(default_factory=dict)
    previous_shares: Mapping[str, Shares] = field(default_factory=dict)
    open_lots: frozenset[str] = frozenset()
    # Lots that were taken unnamed. The stock knows how many bales are left, and these are the numbers that they may have.
    unnamed: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    blocks: tuple[Block, ...] = ()  # they hold for bales that come back or arrive later, too
    renames: tuple[Rename, ...] = ()
    settings: Settings = field(default_factory=Settings)

    number: int = 1  # of the next application
    last_orders: Mapping[str, int] = field(default_factory=dict)  # repeated where no demand is given
    demand: Mapping[int, Mapping[str, int]] = field(default_factory=dict)  # by application
    dates: Mapping[int, datetime.date] = field(default_factory=dict)  # of that demand
    arrivals: Mapping[int, Bales] = field(default_factory=dict)  # expected, by pile
    arrival_prices: Mapping[Pile, float] = field(default_factory=dict)
    deliveries: Mapping[int, BaleList] = field(default_factory=dict)  # expected, by bale or lot

    name: str = ""
    currency: str = "R$"  # of its prices. It is only shown
    sample: str = ""  # the sample that it is, or is a copy of
    parallel_run: bool = False
    criteria: Criteria = Criteria()
    warehouse_known: bool = False  # somebody has said how the cotton is stored and fetched
    opener_rows: int = 2  # how many rows of bales lie before the opener
    pace_days: float | None = None  # from one application to the next, if typed
    lead_days: int | None = None  # from ordering cotton until it can be laid
    offers: tuple[OfferFile, ...] = ()
    received: tuple[str, ...] = ()  # a digest of each delivery
    answers: Mapping[str, Any] = field(default_factory=dict)  # about its files, by form and topic
    history: bytes = b""  # a past season to compare the model with, packed

    @property
    def is_set_up(self) -> bool:
        return bool(self.blends) and (bool(self.rows) or self.number > 1)

    @property
    def known_bales(self) -> list[ListRow]:
        """The numbered bales in stock, and those that may be, in lots that were taken unnamed."""
        unnamed = (ListRow(None, bale=bale, lot=lot) for lot, bales in self.unnamed.items() for bale in bales)
        return [*(row for row in self.rows if row.bale), *unnamed]

    def blocked_names(self, kind: str) -> set[str]:
        """Of lots or locations. A block outlasts its bales, and its name must still be known."""
        return {block.thing.name for block in self.blocks if block.thing.kind == kind}

    def name_now(self, blend: str, version: int | None) -> str:
        """Of the blend that was called so at that version."""
        for rename in self.renames:
            blend = rename.new if rename.old == blend and rename.version >= (version or 0) else blend
        return blend

    @cached_property
    def application(self) -> Application:
        """The next application, with the orders that are expected for it."""
        orders = self.demand.get(self.number, self.last_orders)
        application = Application(
            self.number,
            {},
            self.blends,
            {name: mixes for name, mixes in orders.items() if name in self.blends},
            scheme=self.scheme,
            date=self.dates.get(self.number),
            open_lots=self.open_lots,
        )
        return stocked(application.with_last_mixes(self.last_mixes(self.blends)), self.rows)

    @cached_property
    def case(self) -> Case:
        """The next application and what is expected after it. A delivery that is late is still expected."""
        deliveries: dict[int, BaleList] = {}
        for number, rows in sorted(self.deliveries.items()):
            due = max(number, self.number)
            deliveries[due] = deliveries[due].and_then(rows) if due in deliveries else rows
        demand = {
            number: {name: mixes for name, mixes in orders.items() if name in self.blends}
            for number, orders in self.demand.items()
            if number > self.number
        }
        return Case(
            (self.application,),
            demand,
            {number: bales for number, bales in self.arrivals.items() if number >= self.number},
            self.arrival_prices,
            self.settings,
            deliveries=deliveries,
            coming_dates={number: self.dates[number] for number in demand if number in self.dates},
        )

    def with_tables_of(self, case: Case) -> Mill:
        """The mill with all that the case says, from its first application on, except for the stock."""
        first = case.applications[0]
        # A history's later orders were made with bales that came later, so they go only with its deliveries.
        expected = case.applications if case.deliveries else [first]
        unstated = {n: date for n, date in self.dates.items() if n < first.number or n not in self.demand}
        return replace(
            self,
            blends=first.blends,
            scheme=first.scheme,
            previous=first.previous,
            previous_means=first.previous_means,
            previous_lots=first.previous_lots,
            previous_shares=first.previous_shares,
            settings=case.settings or self.settings,
            demand={**case.coming_orders, **{a.number: a.orders for a in expected if a.orders}},
            dates=unstated | case.dates,
            arrivals=case.arrivals,
            arrival_prices=case.arrival_prices,
            deliveries=case.deliveries,
        )
