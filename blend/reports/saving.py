"""Writes a file whole or not at all."""

from __future__ import annotations

import contextlib
import uuid
from pathlib import Path

from blend.domain.errors import refusal
from blend.i18n import Text


def save(path: Path, content: bytes) -> None:
    partial = path.parent / f".{uuid.uuid4().hex}.part"
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        text = Text(
            "This cannot be written. Check that the folder exists and has room, and that the file is not open in Excel."
        )
        raise refusal(str(path), text) from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
