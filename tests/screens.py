"""Runs the pages without a browser."""

import json
import re
from dataclasses import replace
from functools import cache

from streamlit import config
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest, local_script_runner

import blend
from blend.domain.case import Application, Case
from blend.mill.commands.choice import OWN, Mills
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.setting_up import from_case
from blend.mill.state import Mill
from tests.cases import ROOT

# Left alone, Streamlit reads every installed package for each app, and collects garbage after each run.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
config.set_option("runner.postScriptGC", False)
_poll = local_script_runner.require_widgets_deltas


def _wait(runner, timeout):
    """Streamlit looks a thousand times a second whether the page has ended, and each look interrupts it."""
    runner._script_thread.join(timeout)
    _poll(runner, 1)


local_script_runner.require_widgets_deltas = _wait


def set_up_mill(source, **options):
    """Fills the test's own mill from a case folder, a `Case` or an `Application`. Options are fields of `Mill`."""
    if isinstance(source, Application):
        source = Case((source,))
    case = source if isinstance(source, Case) else blend.read_case(source)
    ledger = Mills("").own
    Desk(ledger, ledger.mill(), "test").save(replace(from_case(Mill(), case), **options), Command.LOAD)
    return ledger


def open_page(name, mill=None, browser="first", **address):
    """A new tab, on the own mill if one was set up and else on the sample. With `mill=""` none is chosen."""
    if mill is None:
        mill = OWN if Mills("").own.path.exists() else "sample"
    app = AppTest.from_file(ROOT / "app.py", default_timeout=180)
    app.session_state["blend_browser"] = browser  # what the cookie would hold
    app.switch_page(f"pages/{name}.py").query_params.update(address | ({"mill": mill} if mill else {}))
    return rerun(app)


def reload(app, name=None):
    """The same address in a new session: a reload or, if `app` is used further, a second tab."""
    address = {key: value if isinstance(value, str) else value[0] for key, value in app.query_params.items()}
    return open_page(
        name or page_of(app), **{"mill": ""} | address, browser=app.session_state["blend_browser"]
    )


def second_browser(app, name=None):
    return open_page(name or page_of(app), workspace_of(app).chosen, browser="second")


def page_of(app):
    return app.session_state["page"] or "home"


def workspace_of(app):
    return app.session_state["workspace"]


def go(app, name):
    return rerun(app.switch_page(f"pages/{name}.py"))


def press(app, label):
    return rerun(labelled(app.button, label).click())


def rerun(element):
    app = element.run()
    assert not app.exception, app.exception[0].stack_trace
    return app


def plain(markdown):
    return re.sub(r"\\(.)", r"\1", markdown).replace("\u2060", "")


def said(elements):
    return " ".join(plain(element.value) for element in elements)


def labelled(elements, label):
    return next(element for element in elements if plain(element.label) == label)


def edit(app, grid="", **changes):
    """Type in the page's first grid, or in that of a table."""
    editor = next(each for each in app.data_editor if not grid or f"grid-{grid}-" in each.proto.id)
    states = app._tree.get_widget_states()  # AppTest's own way to edit a grid skips its callback
    edits = {"edited_rows": {}, "added_rows": [], "deleted_rows": []} | changes
    states.widgets.add(id=editor.proto.id, string_value=json.dumps(edits))
    app._run(states)
    assert not app.exception, app.exception[0].stack_trace
    return app


def open_tab(app, name, key="plan-tab"):
    workspace = workspace_of(app)
    workspace.view_values[key] = name
    workspace.reset_widgets(key)
    return rerun(app)


def order(app, blend_name, mixes):
    return rerun(app.number_input(key=f"order-{blend_name}").set_value(mixes))


def write(app, key, text):
    return rerun(app.text_input(key=key).set_value(text))


def unfold(app, *keys):
    for key in keys:
        app.session_state[f"{key}-en"] = True
        workspace_of(app).view_values[key] = True
    return rerun(app)


def bales_taken(app):
    return int(re.search(r"Bales taken: \*\*(\d+)", said(app.markdown))[1])
