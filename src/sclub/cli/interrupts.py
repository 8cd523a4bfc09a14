"""Ctrl-C at any moment: never lost, never a traceback, and not at the price of a result that is ready."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Interrupts:
    """Remembers Ctrl-C, which an import or a compiler may swallow or turn into another exception."""

    def __init__(self) -> None:
        self.seen = False
        self._forgiving = False

    @contextmanager
    def watched(self) -> Iterator[None]:
        main = threading.current_thread() is threading.main_thread()
        if not main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        hook = sys.unraisablehook

        def raise_again(lost: Any) -> None:
            if isinstance(lost.exc_value, KeyboardInterrupt):
                later = threading.Timer(0.01, _interrupt_main_thread)
                later.daemon = True
                later.start()
            elif not self.seen:
                hook(lost)

        signal.signal(signal.SIGINT, self._handle)
        sys.unraisablehook = raise_again
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            sys.unraisablehook = hook

    @contextmanager
    def postponed(self) -> Iterator[None]:
        """Let the block finish after a first Ctrl-C. A second one stops it."""
        self._forgiving = not self.seen
        try:
            yield
        finally:
            self._forgiving = False

    def _handle(self, *_: Any) -> None:
        forgiven, self._forgiving, self.seen = self._forgiving, False, True
        if not forgiven:
            raise KeyboardInterrupt


def _interrupt_main_thread() -> None:
    """A signal that goes to another thread would not wake the main one from a wait."""
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        signal.raise_signal(signal.SIGINT)
