"""The release limits: the share of a mix that each class may take."""

from __future__ import annotations

from collections.abc import Iterator

from blend.domain.case import OTHERS, Limit
from blend.domain.classes import Bales, by_class, class_name
from blend.domain.rules.kind import Band, Breach, Brief, Circumstances, Explanation
from blend.domain.rules.share import ShareRule, WatchedClass, item_of, share_cause
from blend.domain.rules.wording import move_bound, widened
from blend.i18n import Text


class ReleaseLimit(ShareRule):
    def band(self, brief: Brief, watched: WatchedClass) -> Band:
        limit = brief.blend.limit(watched.characteristic, watched.name)
        return Band(limit.min_pct, limit.max_pct)

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        item = breach.characteristic, breach.name or ""
        limit = brief.blend.limit(*item)
        low, high = widened(limit.min_pct, limit.max_pct, breach, 1)
        return brief.with_limit(*item, min_pct=low, max_pct=high)

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        what = Text(
            "{blend}: {item} is {value:.1f}% of the mix; its limits are {low}% to {high}%.",
            blend=breach.blend,
            item=item_of(breach),
            value=breach.value,
            low=breach.low,
            high=breach.high,
        )
        return Explanation(what, share_cause(around, breach), move_bound(breach, 1, "%"))

    def notes(self, brief: Brief, mix: Bales) -> Iterator[Text]:
        """Limits that already cover 100% were probably meant to shut the other classes out."""
        blend = brief.blend
        for k in dict.fromkeys(k for k, _name in blend.limits):
            listed = blend.listed(k)
            limits = [blend.limit(k, name) for name in listed]
            covered = sum(limit.max_pct for limit in limits if not _is_only_a_step(limit))
            if (k, OTHERS) not in blend.limits and covered >= 100:
                for name in sorted(by_class(mix, k).keys() - set(listed)):
                    yield Text(
                        "{blend} uses {item}, which its limits do not list. To forbid unlisted classes, add a limit for class * with a maximum of 0.",
                        blend=blend.name,
                        item=class_name(k, name),
                    )


def _is_only_a_step(limit: Limit) -> bool:
    return limit.max_step_pct is not None and limit == Limit(max_step_pct=limit.max_step_pct)


LIMIT = ReleaseLimit("limit", Text("Release limit"), gives_way="early")
