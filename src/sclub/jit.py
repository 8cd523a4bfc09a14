"""Compiling kernels, and caching them where it is safe to.

Numba's own cache misses edits to a callee in another file, and fails without a writable folder. Here each
module's kernels are cached under a digest of its source and of the modules whose kernels it imports.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba import types
from numba.extending import intrinsic, is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])

_digests: dict[str, str] = {}


def kernel(function: Function) -> Function:
    """Compile a function on its first call. It runs without the GIL, and Python or kernels may call it."""
    folder = _cache_root()
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    digest = _digest(function.__globals__)
    if folder is None:
        return cast(Function, numba.njit(**options)(function))
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder / digest)
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    finally:
        config.CACHE_DIR = before


def step(function: Function) -> Function:
    """Compile a function that only kernels call, and that neither allocates nor returns an array.

    It compiles faster than a kernel, and runs without reference counting, which would otherwise
    cost two atomic operations per array on every call.
    """
    _digest(function.__globals__)
    options = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


def _stopped(_context: Any, flag: Any) -> Any:
    """Whether the flag of a ``Stop`` is raised. A plain ``flag[0]`` may be read once and hoisted out of a loop."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        value = builder.load_atomic(array.data, "monotonic", 1)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return types.boolean(flag), emit


stopped: Callable[[Any], bool] = intrinsic(_stopped)


def _digest(namespace: dict[str, Any]) -> str:
    name = namespace["__name__"]
    if name not in _digests:
        callees = {value.__module__ for value in namespace.values() if is_jitted(value)}
        digest = hashlib.sha256(Path(namespace["__file__"]).read_bytes() + Path(__file__).read_bytes())
        digest.update(repr([_digests.get(callee) for callee in sorted(callees)]).encode())
        digest.update(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())
        _digests[name] = f"{name}-{digest.hexdigest()[:16]}"
    return _digests[name]


@cache
def _cache_root() -> Path | None:
    """The first folder that we can write to, or None."""
    chosen = os.environ.get("SCLUB_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    for folder in filter(None, [chosen, platformdirs.user_cache_dir("sclub")]):
        if _is_writable(Path(folder)):
            return Path(folder)
    if not hasattr(os, "getuid"):
        return None
    try:
        shared = Path(tempfile.gettempdir(), f"sclub-{os.getuid()}")
    except OSError:
        return None
    # Cached kernels are code, so a folder in a shared place must be ours alone.
    if _is_writable(shared) and shared.lstat().st_uid == os.getuid() and not shared.lstat().st_mode & 0o077:
        return shared
    return None


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
