"""The numbers that tune a recipe of lots."""

from dataclasses import dataclass

from blend.domain.rules.kind import Breakage


@dataclass(frozen=True)
class RecipeParameters:
    # What the cotton should be like. Each is the cost of a squared miss.
    follows_stock: bool = True  # else each mix aims at the one before
    aim_weight: float = 12.0  # of a mean, in steps
    spread_weight: float = 2.5  # of a variance, as a part of the stock's
    class_weight: float = (
        10.0  # of a class's share of the stock, as a fraction, times its characteristic's weight
    )
    share_weight: float = 2.0  # of the stock's share of a crop or the like, where that has a step
    price_weight: float = 3.0  # not squared: of a mix of the dearest cotton, at a cost weight of 1

    # The warehouse's work, with the slider in the middle.
    slider_span: float = 25.0  # how many times as much it counts at one end as at the other
    opening: float = 0.7  # a lot that is still closed
    youth: float = 0.1  # on top of that for the youngest lot, and nothing for the oldest
    visit: float = 0.06  # a lot that neither the last recipe nor any mix of the application has yet
    stop: float = 0.005  # any lot
    changed_bale: float = 0.027
    finishing: float = 0.03  # gained by a mix that takes a lot's last bales
    too_few: float = 50.0  # fewer bales of a lot than the blend wishes. Only a rule outweighs it

    breach_penalties: Breakage = Breakage(last=1e11, late=1e9, midway=1e7, early=1e5, first=1e3)  # noqa: RUF009
    wish_penalty: float = (
        300.0  # a range not kept by the margin of unnamed bales, or a crop that cannot taper off
    )
    taper_margin: float = 0.8  # the part of a crop's stock that is counted on
    hopeless_penalty: float = 10.0

    # Amounts of work are counts, never seconds, so that the same input gives the same plan.
    shortlist: int = 70  # lots that one mix chooses among
    amounts: tuple[int, ...] = (1, 2, 3)  # of bales moved from lot to lot, besides all of a lot's
    replacements: int = 4  # starts, where a lot has ended
    most_moves: int = 60  # in one descent
    least_gain: float = 1e-4
    retries: int = 3  # when the bales picked break a rule that the lots' averages keep
    repair_variables: int = 900  # rows times mixes, in the integer model that repairs a blend
    most_repairs: int = 3  # blends


PARAMETERS = RecipeParameters()
