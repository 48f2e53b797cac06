"""Many tests need a plan of the sample, and few are about making it. Each run of the tests makes it once."""

import pickle
import sys
import uuid
from contextlib import suppress
from dataclasses import replace

from blend.digest import digest
from blend.planning import methods
from blend.planning.progress import silent

LEAST_PILES = 30  # smaller cases are quick, and are always planned afresh

_plan_application = methods.plan_application
_plans = {}
# conftest.py sets it for each test that is not marked `fresh_plans`. The workers share it.
folder = None


def plan_application(application, settings, progress=silent):
    if not folder or len(application.stock) < LEAST_PILES or settings.method == "exact":
        return _plan_application(application, settings, progress)
    path = folder / f"{digest(repr((application, settings)))}.plan"
    if path not in _plans and path.exists():
        _plans[path] = pickle.loads(path.read_bytes())
    if path not in _plans:
        _plans[path] = _plan_application(application, settings, progress)
        (partial := folder / uuid.uuid4().hex).write_bytes(pickle.dumps(replace(_plans[path])))
        with suppress(PermissionError):  # on Windows, while another worker reads its own
            partial.replace(path)
    return replace(_plans[path])


def install():
    """Modules that are imported later take it from `methods`."""
    for name, module in list(sys.modules.items()):
        if name.startswith("blend.") and vars(module).get("plan_application") is _plan_application:
            module.plan_application = plan_application
