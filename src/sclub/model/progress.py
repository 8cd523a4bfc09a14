"""What the ``progress`` callback is told."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """The best cost and bound so far. ``cost`` is None until there is a solution."""

    seconds: float
    cost: int | float | None
    lower_bound: int | float

    @property
    def gap(self) -> float | None:
        """The share of the cost that is not yet proved necessary, from 0 to 1."""
        if self.cost is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost else 0.0
