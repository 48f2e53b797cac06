"""Many tests need a plan of the sample, and few are about making it. Each process makes it once."""

import sys
from dataclasses import replace

from blend.planning import methods
from blend.planning.progress import silent

LEAST_PILES = 30  # smaller cases are quick, and are always planned afresh

_plan_application = methods.plan_application
_plans = {}
enabled = False  # conftest.py turns it on for each test that is not marked `fresh_plans`


def plan_application(application, settings, progress=silent):
    if not enabled or len(application.stock) < LEAST_PILES or settings.method == "exact":
        return _plan_application(application, settings, progress)
    inputs = repr((application, settings))
    if inputs not in _plans:
        _plans[inputs] = _plan_application(application, settings, progress)
    return replace(_plans[inputs])


def install():
    """Modules that are imported later take it from `methods`."""
    for name, module in list(sys.modules.items()):
        if name.startswith("blend.") and vars(module).get("plan_application") is _plan_application:
            module.plan_application = plan_application
