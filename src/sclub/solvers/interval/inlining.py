"""Steps that are compiled into their callers."""

from typing import Any

from sclub.jit import Function, step


def inline_step(function: Function) -> Function:
    """A ``step`` for an inner loop. A real call copies seven words for each array in its arguments."""
    compiled: Any = step(function)
    compiled.targetoptions["forceinline"] = True
    return compiled
