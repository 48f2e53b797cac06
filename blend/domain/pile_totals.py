"""Rows of a stock added up by pile: its bales, its price and its location."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from blend.domain.classes import Pile
from blend.domain.list_row import ListRow


class PileTotals:
    def __init__(self, rows: Iterable[ListRow] = ()) -> None:
        self.free, self.blocked = Counter[Pile](), Counter[Pile]()
        # By pile, and by whether the rows are blocked.
        self._paid: dict[tuple[Pile, bool], Counter[float]] = defaultdict(Counter)
        self._places: dict[tuple[Pile, bool], dict[str, None]] = defaultdict(dict)
        self.add(rows)

    def add(self, rows: Iterable[ListRow]) -> None:
        for row in rows:
            if pile := row.pile:
                blocked, bales = bool(row.blocked), row.bales
                (self.blocked if blocked else self.free)[pile] += bales
                if row.price is not None and bales > 0:
                    self._paid[pile, blocked][row.price] += bales
                if row.location and bales > 0:
                    self._places[pile, blocked][row.location] = None

    def _speaks_for(self, pile: Pile, blocked: bool) -> bool:
        """Mixes take the free bales, so blocked ones give a pile its price and place only if it has no others."""
        return not blocked or self.free[pile] <= 0

    @property
    def prices(self) -> dict[Pile, float]:
        return {
            pile: round(sum(price * bales for price, bales in paid.items()) / paid.total(), 6)
            for (pile, blocked), paid in self._paid.items()
            if self._speaks_for(pile, blocked)
        }

    @property
    def locations(self) -> dict[Pile, str]:
        return {
            pile: ", ".join(places)
            for (pile, blocked), places in self._places.items()
            if self._speaks_for(pile, blocked)
        }
