"""What is remembered of the file that data came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Source:
    """How a file was read. ``notes`` are sentences for the summary: columns used, guesses made, rows dropped.

    ``dropped`` has the same counts for programs, under "loops", "repeated_edges", "failed_threshold",
    "other_features" and "bad_rows". A count of 0 is left out.
    """

    name: str
    format: str
    notes: tuple[str, ...] = ()
    dropped: Mapping[str, int] = field(default_factory=dict, hash=False)
