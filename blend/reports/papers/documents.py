"""Single HTML files that open offline and print on A4."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import jinja2

from blend.i18n import language
from blend.version import VERSION

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def document(template: str, title: str, **content: Any) -> bytes:
    """Templates hold no words: all arrive translated."""
    html = _TEMPLATES.get_template(template).render(
        title=title, language=language().replace("_", "-"), version=VERSION, **content
    )
    return html.encode(errors="replace")  # half a character, from a damaged name, has no UTF-8
