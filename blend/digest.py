"""A short name for some content. Digests are stored, so the method must not change."""

import hashlib


def digest(content: str | bytes, length: int = 64) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()[:length]
