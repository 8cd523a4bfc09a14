"""Phrases that the summary, the report and the pictures share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sclub.results.solution import Solution


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot move the cursor or break a line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def name_of(label: Any, longest: int = 40) -> str:
    text = printable(str(label))
    return text if len(text) <= longest else f"{text[: longest - 3]}..."


def some(labels: Sequence[Any], total: int | None = None, most: int = 10) -> str:
    """The first few labels, and how many more there are."""
    shown = labels[:most]
    rest = (len(labels) if total is None else total) - len(shown)
    return ", ".join(map(name_of, shown)) + (f" and {rest:,} more" if rest > 0 else "")


def count(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def amount(value: float | None) -> str:
    return "-" if value is None else f"{value:,}"


def gap(cost: float, lower_bound: float) -> str:
    share = (cost - lower_bound) / cost if cost else 0
    return "<0.1%" if 0 < share < 0.001 else f"{share:.1%}"


def headline(solution: "Solution") -> str:
    """The result in one line."""
    if solution.status == "infeasible":
        return f"s = {solution.s}: no solution keeps all the protected vertices"
    if solution.cost is None:
        return f"s = {solution.s}: no solution was found in time, and none was ruled out"
    deleted = len(solution._gone)
    cost = "" if solution.cost == deleted else f" at a cost of {amount(solution.cost)}"
    bound = solution.lower_bound or 0
    proof = f"not proved optimal: lower bound {amount(bound)}, gap {gap(solution.cost, bound)}"
    return f"s = {solution.s}: {deleted:,} deleted{cost}, {'proved optimal' if solution.status == 'optimal' else proof}"


def facts(solution: "Solution", is_intervals: bool) -> list[tuple[str, str]]:
    """The rest of the summary, as names and values. It lists no clusters, so it is quick at any size."""
    nouns = ("record", "records") if is_intervals else ("vertex", "vertices")
    rows = []
    if solution.at_most is not None:
        answers = {True: "yes", False: "no", None: "undecided"}
        rows.append(("answer", f"a cost of at most {amount(solution.at_most)}: {answers[solution.answer]}"))
    if len(sizes := solution._sizes):
        singles = int((sizes == 1).sum())
        alone = f"; {singles:,} of just one" if singles and sizes.max() > 1 else ""
        rows.append(("clusters", f"{len(sizes):,}, the largest of {count(int(sizes.max()), *nouns)}{alone}"))
    if len(gone := solution._gone):
        rows.append(("deleted", some([solution._labels[v] for v in gone[:10].tolist()], len(gone))))
    if solution._protected is not None:
        rows.append(("protected", count(int(solution._protected.sum()), *nouns)))
    if solution.rounding:
        rows.append(("rounding", solution.rounding))
    if solution.methods:
        used = (f"{name} ({count(number, 'component')})" for name, number in solution.methods.items())
        rows.append(("methods", ", ".join(used)))
    reasons = {"time_limit": "the time limit", "interrupt": "Ctrl-C", "at_most": "the answer"}
    stop = f", stopped by {reasons.get(solution.stopped_by, solution.stopped_by)}" if solution.stopped_by else ""
    rows.append(("time", f"{solution.seconds:.2f} s{stop}"))
    return rows


def size(vertices: int, edges: int | None, is_intervals: bool) -> str:
    first = count(vertices, "record") if is_intervals else count(vertices, "vertex", "vertices")
    return first if edges is None else f"{first}, {count(edges, 'overlap' if is_intervals else 'edge')}"
