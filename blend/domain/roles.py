"""What a person may do to the mill."""

from enum import IntEnum

from blend.i18n import Text


class Role(IntEnum):
    """Each has the powers of those before it."""

    VIEWER = 1
    FLOOR = 2
    PLANNER = 3


LIMITS = {
    Role.VIEWER: Text(
        "You may look and try what-ifs, and cannot change this mill. To try more, make a trial copy."
    ),
    Role.FLOOR: Text(
        "You may print, scan and substitute bales, and cannot change anything else in this mill."
    ),
}
