"""Checks on arguments that several entry points share."""

from numbers import Integral

from sclub.errors import InputError


def check_s(s: object) -> int:
    """The largest diameter allowed, as a Python integer. It may be too large for a kernel: clamp it to n."""
    if isinstance(s, bool) or not isinstance(s, Integral) or int(s) < 1:
        raise InputError(f"s must be an integer, 1 or more, not {s!r}")
    return int(s)
