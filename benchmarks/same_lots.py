"""The model beside the simulated team, in each warehouse: python -m benchmarks.same_lots [CASE]

By default the case is sample-hvi.
"""

import sys
from dataclasses import replace

import blend
from blend.cli.terminal import show
from blend.domain.settings import Settings
from blend.reports.listings.replay_listings import sides_listing
from blend.studies.replay import replay_history
from blend.studies.same_lots import history_to_replay
from blend.studies.scorecard import headline


def main(source: str = "sample-hvi") -> None:
    case = blend.read_case(source)
    for pick_by in ("front", "lot", "bale"):
        settings = replace(case.settings or Settings(), plan_by="lot", pick_by=pick_by)
        replay = replay_history(history_to_replay(case, settings), settings)
        print(f"{pick_by}: {headline(*replay.tallies)}")
        show(sides_listing(replay))


if __name__ == "__main__":
    main(*sys.argv[1:])
