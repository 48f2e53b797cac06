"""Runs the pages without a browser."""

import re

from streamlit.testing.v1 import AppTest

from tests.cases import ROOT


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
    app.session_state[app.data_editor[0].key] = {
        "edited_rows": {},
        "added_rows": [],
        "deleted_rows": [],
    } | changes
    return rerun(app)
