"""The model beside the simulated team that keeps the same lots, reading by reading.

python -m benchmarks.same_lots [CASE]     by default sample-hvi
"""

import sys
from collections import Counter
from statistics import fmean

import blend
from blend.domain.settings import Settings
from blend.reports.figures.control import readings_by_blend, replay_sides
from blend.studies.replay import replay_history
from blend.studies.same_lots import history_to_replay


def main(source: str = "sample-hvi") -> None:
    replay = replay_history(history_to_replay(blend.read_case(source)), Settings())
    sides = replay_sides(replay)
    readings = readings_by_blend(sides)
    for side, track in zip(sides, (replay.mill, replay.model), strict=True):
        audits = [outcome.audit for outcome in track.outcomes.values()]
        broken = Counter(breach.rule.name for audit in audits for breach in audit.breaches)
        lots = fmean(
            len(each.lots) for audit in audits for mix in audit.mixes.values() for each in mix.measured
        )
        print(f"{side.name}: drift {track.drift:.1f}, {lots:.1f} lots a mix, breaches {dict(broken)}")
        for reading in dict.fromkeys(reading for names in readings.values() for reading in names):
            means = [each for name in readings for each in side.means(name, reading)]
            changes = [each.change for each in means if each.change is not None]
            print(
                f"  {reading:12} average change {fmean(changes):.3f}, largest {max(changes):.3f},"
                f" jumps {sum(each.jumped for each in means)} of {len(changes)}"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
