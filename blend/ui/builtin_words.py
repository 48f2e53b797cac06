"""Streamlit's own widgets speak English only. A style sheet puts our words in their place, or hides them."""

from __future__ import annotations

import json

import streamlit as st

from blend.i18n import _

# The tables' toolbar also offers a CSV file, in which a name that starts with = would become a formula.
_STYLE = """<style>
[data-testid="stFileUploaderDropzone"] button p {{ display: none; }}
[data-testid="stFileUploaderDropzone"] button [data-testid="stMarkdownContainer"]::after {{ content: {choose}; }}
[data-testid="stFileUploaderDropzoneInstructions"] span {{ display: none; }}
[data-testid="stFileUploaderDropzoneInstructions"]::after {{ content: {drop}; opacity: 0.6; }}
[data-testid="InputInstructions"], [data-testid="stStatusWidget"] button {{ display: none; }}
[data-testid="stElementToolbar"]:not(:has([aria-label^="Delete row"])),
[data-testid="stElementToolbarButton"]:not(:has([aria-label^="Delete row"])) {{ display: none; }}
</style>"""


def translate() -> None:
    words = {"choose": _("Choose a file"), "drop": _("or drag it here")}
    st.html(_STYLE.format(**{name: json.dumps(text, ensure_ascii=False) for name, text in words.items()}))
