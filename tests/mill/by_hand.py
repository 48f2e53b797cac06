"""A tiny mill whose mixes are laid by hand, so that no solver runs and every figure can be checked."""

from dataclasses import replace

from blend.domain.bale_list import piles_of
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.mill.commands import blocking, finding, releases
from blend.mill.drafts.workday import Sides
from tests.ledgers import desk, set_up
from tests.listed import listed


def stocked_with(ledger, rows, *blends, **more):
    return set_up(ledger, listed(rows, *blends, **more))


def laid(application, **mixes):
    """Each blend's mixes, by the labels of their bales: `Rosa="B1 B2, B3 B4"`."""
    by_label = {row.label: row.of(1) for row in application.bale_list.free}
    laydowns = {
        name: tuple(tuple(by_label[label] for label in mix.split()) for mix in text.split(","))
        for name, text in mixes.items()
    }
    ordered = replace(application, orders={name: len(each) for name, each in laydowns.items()})
    piles = {name: piles_of(each[0]) for name, each in laydowns.items()}
    return Plan(ordered, Settings(), piles, laydowns=laydowns)


def release(ledger, **mixes):
    plan = laid(ledger.mill().application, **mixes)
    return releases.release(desk(ledger), Sides.of(plan), None, reason="agreed")


def correct(ledger, number, **mixes):
    plan = laid(ledger.record(number).application, **mixes)
    return releases.correct(desk(ledger), Sides.of(plan), None, reason="agreed")


def labels(rows):
    return [row.label for row in rows]


def block(ledger, name, reason="wet", most=None):
    return blocking.block(desk(ledger), finding.known_thing(desk(ledger), name), reason, most)


def free(ledger, name):
    return blocking.free(desk(ledger), finding.known_thing(desk(ledger), name))


def found(ledger, name):
    return finding.whereabouts(desk(ledger), finding.known_thing(desk(ledger), name))
