"""What is remembered of the file that data came from."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Source:
    """How a file was read. ``notes`` are sentences for the summary: columns used, guesses made, rows dropped."""

    name: str
    format: str
    notes: tuple[str, ...] = ()
