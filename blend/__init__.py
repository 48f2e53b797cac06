"""Cotton laydown planning. The names in `__all__` are the public interface; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from blend.version import VERSION as __version__

if TYPE_CHECKING:
    from blend.api import plan, read_case, replay
    from blend.domain.errors import InputError
    from blend.domain.settings import Settings

__all__ = ["InputError", "Settings", "__version__", "plan", "read_case", "replay"]

_HOMES = {"InputError": "blend.domain.errors", "Settings": "blend.domain.settings"}


def __getattr__(name: str) -> Any:
    # On demand, so that `blend --help` does not wait for NumPy and the solvers.
    if name not in __all__:
        raise AttributeError(f"module 'blend' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "blend.api")), name)
