"""Runs the pages without a browser."""

import json
import re
from functools import cache

from streamlit import config
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

import blend
from blend.reading.dataset import Dataset
from blend.ui.state import Workspace
from tests.cases import ROOT

# Left alone, Streamlit reads every installed package for each app, and collects garbage after each run.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
config.set_option("runner.postScriptGC", False)


def open_page(name, workspace=None):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=180)
    if workspace:
        app.session_state["workspace"] = workspace
    return rerun(app.switch_page(f"pages/{name}.py"))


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


def edit(app, **changes):
    """Type in the page's first grid."""
    states = app._tree.get_widget_states()  # AppTest's own way to edit a grid skips its callback
    edits = {"edited_rows": {}, "added_rows": [], "deleted_rows": []} | changes
    states.widgets.add(id=app.data_editor[0].proto.id, string_value=json.dumps(edits))
    app._run(states)
    assert not app.exception, app.exception[0].stack_trace
    return app


def workspace_on(path, **more):
    return Workspace(Dataset(blend.read_case(path), {"stock": path.name}), **more)
