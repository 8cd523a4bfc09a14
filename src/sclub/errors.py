"""The errors and the warning that sclub raises."""

from importlib import import_module
from types import ModuleType
from typing import Any


class SclubError(Exception):
    """The base of all errors."""


class InputError(SclubError, ValueError):
    """Bad input or usage.

    When a named method refuses a graph outside its class, ``witness`` holds the evidence, in the form
    that ``classify`` gives it. Otherwise it is None.
    """

    def __init__(self, message: str, witness: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.witness = witness


class SclubWarning(UserWarning):
    """The answer is valid, but something went wrong on the way, such as an engine that died."""


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise SclubError(f"{purpose} needs {module.split('.')[0]}: pip install 'sclub[{extra}]'") from error
