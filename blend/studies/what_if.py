"""What a what-if changed in a blend, and what the cost weight does."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from blend.domain.case import Application, Blend, Share
from blend.domain.classes import CHARACTERISTIC_NAMES, class_name
from blend.domain.plan import Plan
from blend.domain.readings import NO_TARGET, reading_called
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.methods import plan_application
from blend.planning.progress import Progress, part


def rule_changes(old: Blend, new: Blend) -> Iterator[Text]:
    """What a what-if changed in a blend's rules."""
    for subject, was, now in _paired_rules(old, new):
        for field, name in _RULE_NAMES.items():
            if (ends := (was.get(field), now.get(field)))[0] != ends[1]:
                before, after = (Text("none") if end is None else round(end, 2) for end in ends)
                yield Text(
                    "{blend}, {subject}: {rule} from {before} to {after}",
                    blend=old.name,
                    subject=subject,
                    rule=name,
                    before=before,
                    after=after,
                )


_Ends = Mapping[str, float | None]
_RULE_NAMES = {
    **dict.fromkeys(("min", "min_pct"), Text("minimum")),
    **dict.fromkeys(("max", "max_pct"), Text("maximum")),
    **dict.fromkeys(("max_step", "max_step_pct"), Text("own step")),
    "max_cv_pct": Text("maximum CV"),
    "bale_min": Text("minimum for a bale"),
    "bale_max": Text("maximum for a bale"),
}


def _paired_rules(old: Blend, new: Blend) -> Iterator[tuple[Text, _Ends, _Ends]]:
    for item in new.limits:
        yield class_name(*item), vars(old.limit(*item)), vars(new.limit(*item))
    for k in {**old.mean_ranges, **new.mean_ranges}:
        (low, high), (new_low, new_high) = (blend.mean_ranges.get(k, (None, None)) for blend in (old, new))
        yield CHARACTERISTIC_NAMES[k], {"min": low, "max": high}, {"min": new_low, "max": new_high}
    for reading in {**old.targets, **new.targets}:
        was, now = (vars(blend.targets.get(reading, NO_TARGET)) for blend in (old, new))
        yield reading_called(reading).title, was, now
    yield Text("Share of one lot"), {"max": old.max_lot_pct}, {"max": new.max_lot_pct}
    yield Text("Lots in a mix"), {"max": old.max_lots}, {"max": new.max_lots}
    for item, share in new.shares.items():
        yield Text("{name}", name=" ".join(item)), vars(old.shares.get(item, Share())), vars(share)


COST_WEIGHTS = (0.0, 0.05, 0.1, 0.2, 0.35, 0.5, 1.0)


def cost_trials(application: Application, settings: Settings, progress: Progress) -> list[Plan]:
    """The same application at several cost weights."""
    return [
        plan_application(
            application,
            replace(settings, cost_weight=weight),
            part(progress, index, len(COST_WEIGHTS), Text("Trying cost weights")),
        )
        for index, weight in enumerate(COST_WEIGHTS)
    ]
