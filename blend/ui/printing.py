"""A button that brings up the browser's print dialog on a document of ours."""

from __future__ import annotations

import base64
import uuid
from collections.abc import Callable
from typing import Any

import streamlit as st

from blend.i18n import language, speaking
from blend.ui.widgets import md

# The frame hangs on the page's body, so that a rerun cannot take it from under an open dialog.
# Some browsers print nothing of a frame that is not displayed, so it has no size instead.
_PRINT = """<script data-click="%s">(() => {
  document.getElementById("print-frame")?.remove();
  const frame = document.createElement("iframe");
  frame.id = "print-frame";
  frame.tabIndex = -1;
  frame.setAttribute("aria-hidden", "true");
  frame.style.cssText = "position: fixed; width: 0; height: 0; border: 0";
  frame.onload = () => frame.contentWindow.print();
  frame.srcdoc = new TextDecoder().decode(Uint8Array.from(atob("%s"), (c) => c.charCodeAt(0)));
  document.body.append(frame);
})()</script>"""


def print_button(label: str, key: str, make: Callable[[], bytes], help: str, **options: Any) -> None:
    """The document is made on the click, from what the page showed: the page itself is not run again."""
    spoken = language()

    @st.fragment
    def button() -> None:
        with st.container(width="content", gap=None):  # or the unseen script would push the button aside
            if st.button(md(label), key=key, help=md(help), icon=":material/print:", **options):
                with speaking(spoken):
                    content = base64.b64encode(make()).decode()
                # A script runs only when its text is new, so each click has a mark of its own.
                st.html(_PRINT % (uuid.uuid4().hex, content), unsafe_allow_javascript=True)

    with st.container(width="content"):
        button()
