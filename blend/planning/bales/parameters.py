"""The numbers that tune the aims, and the choice of bales."""

from dataclasses import dataclass

from blend.domain.rules.kind import Breakage


@dataclass(frozen=True)
class PickingParameters:
    """A reading's scale is its step or, where it has none, `stand_in_step` times its deviation in the stock."""

    stand_in_step: float = 0.35

    # Each mix aims at the last one's means, moved toward the stock's.
    pace: float = 0.3  # the part of the way that one mix goes
    largest_move: float = 0.15  # at most so much of the scale
    margin: float = 0.15  # how far inside a range the aim stays, in scales
    furthest_aim: float = 2.0  # from the stock's mean, in its deviations
    most_made_up: float = 0.75  # how far other blends go the other way for a demanding one, in deviations
    making_up_rounds: int = 20
    reach: float = 0.6  # how far from its piles' means a mix is led, in the deviations within piles

    # The search for piles is drawn toward the aims. Weights are in units of the largest drift weight.
    aim_weight: float = 2.0  # the cost of missing an aim by the tolerance
    pile_tolerance: float = 0.1  # in scales,
    within_tolerance: float = 0.15  # plus so much of the deviation within piles, which the bales can make up
    pile_spread_weight: float = 200.0  # the cost of a variance that is twice the stock's, or none
    part_weight: float = 0.3  # keeps each blend's piles like the stock's, so that none leans on a few lots

    # Bales are swapped within their piles. Missing the aim by one scale costs 1.
    breach_penalties: Breakage = Breakage(last=1e13, late=1e10, midway=1e8, early=1e6, first=1e4)  # noqa: RUF009
    hopeless_penalty: float = 10.0  # for a rule that cannot be kept: it is neared, at no other rule's cost
    spread_weight: float = 0.5  # of a variance that is twice the stock's, or none
    age_cost: float = 1e-4  # of the newest bale, over the oldest
    new_lot_cost: float = 2e-5  # of a bale from a lot that the mix before did not have
    least_gain: float = 2e-5  # no swap is made for less
    swaps_per_bale: int = 3  # at most
    shortlist: int = 40  # the rows of each pile that are looked at
    looks: int = 3  # while a rule is broken the shortlist is looked at again,
    widening: int = 6  # so many times longer

    # When the bales break a rule, other piles are asked for.
    returns: int = 3  # at most so many times
    overshoot: float = 1.3  # the piles must make up this much of the breach
    quantiles: tuple[float, ...] = (0.1, 0.3, 0.5, 0.7, 0.9)  # of the stock, near which a CV is tried


WITHIN_PILES = PickingParameters()
# A recipe of lots has seen to the variances already, and leaves the bales less room to follow a moving aim.
WITHIN_LOTS = PickingParameters(spread_weight=0.05, pace=0.2)
