"""The numbers that tune the search for piles."""

from dataclasses import dataclass

from blend.domain.rules.kind import Breakage


@dataclass(frozen=True)
class SearchParameters:
    """Amounts of work are counts, never seconds, so that the same input gives the same plan."""

    seed: int = 2005

    # Costs, in units of the most that one swap can gain.
    # A bale of breach costs so much that no gain, and no breach of a lesser rule, pays for it.
    breach_penalties: Breakage = Breakage(last=1e9, late=1e8, midway=1e6, early=2e3, first=10.0)  # noqa: RUF009
    class_tie: float = 1e-7  # a bale's distance from the previous mix, by class: it only breaks ties
    pile_tie: float = 1e-9  # the same by pile, which breaks the ties that are left

    # How many moves are made in all.
    base_moves: int = 50
    moves_per_cell: int = 10  # for each blend and pile, so that a tiny case ends early
    moves_per_turn: int = 900  # enough for a mill of a few blends
    most_moves: int = 1500  # reached by a company
    polishing_moves: int = 20  # at the end, and a tenth of the moves made on top

    # How much is scored at once. Past these, some of the blends are drawn at random for each move.
    swap_cells: int = 20_000
    trade_rows: int = 170

    # A round: a few random swaps shake the plan, and it settles until so many moves bring no better one.
    shakes: int = 3
    idle_moves: int = 16
    idle_polishing_moves: int = 3
    tenure: tuple[int, int] = (1, 5)  # the range of moves for which a move cannot be undone
    shake_tenure: int = 8

    # In units of the largest drift weight.
    noise: float = 0.05  # added to the costs while settling
    shake_noise: float = 1.3  # the same while shaking, for each mix ordered
    leeway: float = 5.0  # a round that ends further above the best plan starts again from that plan
    negligible: float = 1e-4  # a smaller change of cost counts as none


DEFAULT_PARAMETERS = SearchParameters()
