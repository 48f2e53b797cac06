"""A mill's data: blends, and the applications to plan or that were made."""

from __future__ import annotations

import datetime
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from blend.domain.bale_list import BaleList, Laydowns, bales_in, piles_of
from blend.domain.classes import CHARACTERISTICS, DEFAULT_SCHEME, Bales, Pile, Scheme, added, by_class, times
from blend.domain.errors import InputError, Remark
from blend.domain.last_mixes import HasLastMixes, LastMix, Recipe, Shares
from blend.domain.list_row import ListRow
from blend.domain.program import Ints
from blend.domain.readings import Means, Target
from blend.domain.settings import Settings
from blend.i18n import Text

OTHERS = "*"  # the class whose limit stands for each unlisted one

MAX_PILES, MAX_ORIGINS, MAX_BLENDS = 10_000, 500, 100
MAX_PAIRS = 200_000


@dataclass(frozen=True)
class Limit:
    """The share of a mix that a class may take, in percent. The specification does not bind."""

    min_pct: float = 0.0
    max_pct: float = 100.0
    spec_min_pct: float | None = None
    spec_std_pct: float | None = None
    spec_max_pct: float | None = None
    max_step_pct: float | None = None


FREE = Limit()


@dataclass(frozen=True)
class Share:
    """The part of a mix, in percent, that bales with one value in a column may take: a crop, say, or a grower."""

    min_pct: float | None = None
    max_pct: float | None = None
    max_step: float | None = None  # points from the mix before


EACH_VALUE = ""  # its share holds for every value, as far as that has none of its own
USUAL_LOT_BALES = 2


@dataclass(frozen=True)
class Blend:
    name: str
    size: int  # bales of cotton in a mix; recovered fibre comes on top
    mean_ranges: Mapping[str, tuple[float | None, float | None]] = field(default_factory=dict)
    limits: Mapping[tuple[str, str], Limit] = field(default_factory=dict)  # by characteristic and class
    plant: str = ""
    recovered_bales: int = 0
    targets: Mapping[str, Target] = field(default_factory=dict)  # by reading
    max_lot_pct: float | None = None  # the most of one mix that one lot may be
    mix_kg: float | None = None  # what the mill expects a mix to weigh; it is no rule
    max_lots: int | None = None  # in one mix
    min_lot_bales: int | None = None  # a wish in planning by lot, from which a lot's last bales are exempt
    shares: Mapping[tuple[str, str], Share] = field(default_factory=dict)  # by column and value

    def limit(self, characteristic: str, name: str) -> Limit:
        return self.limits.get((characteristic, name)) or self.limits.get((characteristic, OTHERS), FREE)

    def listed(self, characteristic: str) -> list[str]:
        return [name for k, name in self.limits if k == characteristic and name != OTHERS]


@dataclass(frozen=True)
class Consumption:
    """What the mill really took in one application."""

    total: Bales
    by_blend: Mapping[str, Bales] = field(default_factory=dict)  # over all the blend's mixes
    laydowns: Laydowns = field(default_factory=dict)  # where the bales are known
    simulated: bool = False  # a rule's choice, which stands in for a mill's

    @property
    def bales(self) -> list[ListRow]:
        return bales_in(self.laydowns)

    @classmethod
    def of_mixes(
        cls, mixes: Mapping[str, Bales], orders: Mapping[str, int], laydowns: Laydowns | None = None
    ) -> Consumption:
        """Where a blend's bales are named, they count and not its piles."""
        by_blend = {name: times(mix, orders.get(name, 0)) for name, mix in mixes.items()}
        by_blend |= {name: added(*map(piles_of, laid)) for name, laid in (laydowns or {}).items()}
        return cls(added(*by_blend.values()), by_blend, laydowns or {})


@dataclass(frozen=True)
class Expected:
    """An application to come: its mixes, and the bales that arrive or leave before it."""

    orders: Mapping[str, int]
    movements: Bales = field(default_factory=dict)  # with the piles of the deliveries
    deliveries: tuple[ListRow, ...] = ()


@dataclass(frozen=True)
class Application(HasLastMixes):
    """One planning round, with all that a plan for it depends on."""

    number: int
    stock: Bales  # free to use
    blends: Mapping[str, Blend]
    orders: Mapping[str, int]  # mixes by blend; never zero
    previous: Mapping[str, Bales] = field(default_factory=dict)
    scheme: Scheme = DEFAULT_SCHEME
    date: datetime.date | None = None
    blocked: Bales = field(default_factory=dict)
    prices: Mapping[Pile, float] = field(default_factory=dict)
    locations: Mapping[Pile, str] = field(default_factory=dict)
    consumed: Consumption | None = None
    bale_list: BaleList = field(default_factory=BaleList)  # if the stock came from one
    following: Expected | None = None  # for looking ahead
    previous_means: Mapping[str, Means] = field(default_factory=dict)  # of each blend's last mix
    previous_lots: Mapping[str, Recipe] = field(default_factory=dict)
    previous_shares: Mapping[str, Shares] = field(default_factory=dict)
    open_lots: frozenset[str] = frozenset()  # beside those that the list marks as opened
    chosen_by_team: frozenset[str] = (
        frozenset()
    )  # these blends' mixes are held only to rules that somebody set

    @cached_property
    def free_bales(self) -> BaleList:
        """A row for every bale in the free stock, listed or not."""
        return self.bale_list.in_stock(self.stock, self.scheme)

    @cached_property
    def stacks(self) -> dict[str, Ints]:
        """Each lot's numbered bales, as rows of the free bales, in the order in which they are reached."""
        row_of = {id(row): position for position, row in enumerate(self.free_bales)}
        stacks = defaultdict(list)
        for row in sorted(self.bale_list, key=lambda row: row.stack_order or math.inf):
            if row.lot and row.bale and id(row) in row_of:
                stacks[row.lot].append(row_of[id(row)])
        return {lot: np.array(rows) for lot, rows in stacks.items()}

    @cached_property
    def opened(self) -> frozenset[str]:
        """The lots from which bales have been taken, and some are left."""
        used = self.open_lots.union(*self.previous_lots.values())
        return frozenset(row.lot for row in self.bale_list if row.lot and (row.opened or row.lot in used))

    def is_planned_by_lot(self, settings: Settings) -> bool:
        return settings.by_lot and bool(self.bale_list) and bool(self.free_bales.lots.any())

    @cached_property
    def classes_in_stock(self) -> dict[str, list[str]]:
        return {k: list(by_class(self.stock, k)) for k in CHARACTERISTICS}

    @property
    def ordered(self) -> list[Blend]:
        return [blend for name, blend in self.blends.items() if name in self.orders]

    @property
    def bales_ordered(self) -> int:
        return sum(blend.size * self.orders[blend.name] for blend in self.ordered)

    @property
    def real_mixes(self) -> dict[str, Bales]:
        """The mill's mix of each blend, where known. If its mixes were not alike, all of them as one."""
        mixes: dict[str, Bales] = {}
        for name, bales in self.consumed.by_blend.items() if self.consumed else ():
            count = self.orders.get(name, 1)
            alike = not any(taken % count for taken in bales.values())
            mixes[name] = {pile: taken // count for pile, taken in bales.items()} if alike else bales
        return mixes

    def after(self, taken: Bales, bales: Sequence[ListRow], made: Mapping[str, LastMix]) -> Application:
        """The next application, once these piles and bales have left the stock in these mixes."""
        left = self.bale_list.without(bales)
        used = self.open_lots.union(row.lot for row in bales if row.lot)
        return replace(
            self.with_last_mixes(made),
            open_lots=used.intersection(row.lot for row in left),
            number=self.number + 1,
            date=None,
            stock=added(self.stock, times(taken, -1)),
            bale_list=left,
            consumed=None,
            following=None,
            chosen_by_team=frozenset(),
        )

    def expecting(self, expected: Expected) -> Application:
        """With these orders, once these bales have come or gone."""
        return replace(
            self,
            orders=expected.orders,
            stock=added(self.stock, expected.movements),
            bale_list=self.bale_list.and_then(expected.deliveries),
        )

    def size_problem(self) -> Text | None:
        piles, blends = len(self.stock), len(self.orders)
        origins = len({pile.origin for pile in self.stock})
        if (
            piles <= MAX_PILES
            and blends <= MAX_BLENDS
            and origins <= MAX_ORIGINS
            and piles * blends <= MAX_PAIRS
        ):
            return None
        return Text(
            "Application {number:d} is too large: {piles} piles, {origins} origins and {blends} blends ordered. The limits are {max_piles}, {max_origins} and {max_blends}, and {max_pairs} for piles times blends. Join small origins, or plan fewer blends at once.",
            number=self.number,
            piles=piles,
            origins=origins,
            blends=blends,
            max_piles=MAX_PILES,
            max_origins=MAX_ORIGINS,
            max_blends=MAX_BLENDS,
            max_pairs=MAX_PAIRS,
        )


@dataclass(frozen=True)
class Case:
    applications: tuple[Application, ...]  # each with an opening stock; at least one
    coming_orders: Mapping[int, Mapping[str, int]] = field(default_factory=dict)  # no stock given yet
    arrivals: Mapping[int, Bales] = field(default_factory=dict)
    arrival_prices: Mapping[Pile, float] = field(default_factory=dict)
    settings: Settings | None = None
    warnings: tuple[Remark, ...] = field(default=(), compare=False)
    deliveries: Mapping[int, BaleList] = field(default_factory=dict)  # by the application that they precede
    coming_dates: Mapping[int, datetime.date] = field(default_factory=dict)  # of the coming orders

    @property
    def dates(self) -> dict[int, datetime.date]:
        """Of every application that has one, to come or not."""
        return {**self.coming_dates, **{a.number: a.date for a in self.applications if a.date}}

    def expected(self, today: Application, number: int) -> Expected:
        """Where no demand is given for an application to come, today's is repeated."""
        orders = self.coming_orders.get(number, today.orders)
        delivered = self.deliveries.get(number, BaleList()).free
        movements = Counter(self.arrivals.get(number, {}))
        movements.update(delivered.piles)
        return Expected(
            {name: mixes for name, mixes in orders.items() if name in today.blends},
            dict(movements),
            delivered,
        )

    def to_plan(self, today: Application) -> Application:
        """The application, together with what is expected after it."""
        return replace(today, following=self.expected(today, today.number + 1))

    def application(self, number: int | None = None) -> Application:
        for application in self.applications:
            if number in (None, application.number):
                return application
        raise InputError(
            Text(
                "There is no stock for application {number:d}. Choose one of: {numbers:d}.",
                number=number,
                numbers=[application.number for application in self.applications],
            )
        )
