"""Checking prices, the proof that a solution for s = 1 on a chordal graph is optimal.

Given a perfect elimination order, let below(C) be the vertices of C and their earlier neighbours. Two clusters
have disjoint below sets, since the later neighbours of a vertex in both would be adjacent. So if

    weight(C) <= price(below(C))    for every clique C,

no solution keeps more than the sum of the prices. By Hall's theorem that holds within a maximal clique
exactly when each member can collect its weight from the prices below it, with no price spent twice.

Nothing here is shared with the solvers, the flow included.
"""

from typing import Any, NamedTuple

import numpy as np

from sclub.errors import SclubError
from sclub.jit import kernel, step
from sclub.model.arrays import Int32, Int64, Mask
from sclub.model.csr import Csr, edge_list, vertex_count


class BadCertificate(SclubError):
    """A certificate does not prove what it should."""


class _Lists(NamedTuple):
    start: Int64
    entries: Int32


class _Purses(NamedTuple):
    """Each price is open to its vertex and that vertex's later neighbours. Read from last to first, they are a word.

    A purse holds all the prices whose words begin the same way, so that a hub has few purses to look at.
    Those that end in vertex v are ``start[v]`` up to ``start[v + 1]``. Purse 0 is the empty word.
    """

    start: Int32
    shorter: Int32
    vertex: Int32
    amount: Int64


class _Pools(NamedTuple):
    """The prices open to one clique, pooled by the members that they are open to. Pool 0 is open to none."""

    seat: Int32
    of_purse: Int32
    #: A pool is open to ``member``, and to the members of the pool ``shorter``.
    member: Int32
    shorter: Int32
    longer: Int32
    amount: Int64


class _Payments(NamedTuple):
    """Links between members and pools, chained from each, and the search for a way to pay a member more."""

    owed: Int64
    member_link: Int32
    pool_link: Int32
    member: Int32
    pool: Int32
    next_of_member: Int32
    next_of_pool: Int32
    paid: Int64
    member_via: Int32
    pool_via: Int32
    queue: Int32


_NONE, _START = -1, -2


def certified_bound(graph: Csr, weights: Int64, order: Any, prices: Any) -> int:
    """The lower bound on the cost, for s = 1, that these prices prove. Otherwise raises ``BadCertificate``.

    ``order`` lists vertex positions, first eliminated first. ``prices[v]`` is the price of vertex v.
    """
    n, total = vertex_count(graph), int(weights.sum())
    order, prices = _integers(order, n, "order"), _integers(prices, n, "prices")
    if not np.array_equal(np.sort(order), np.arange(n)):
        raise BadCertificate("the order does not list every vertex once")
    if (prices < 0).any():
        raise BadCertificate("a price is negative")
    priced = (int((prices >> 31).sum()) << 31) + int((prices & (2**31 - 1)).sum())
    if priced > total:
        raise BadCertificate("the prices add up to more than all the weights")

    # From here on, vertex 0 is the last of the order. A word is then increasing, and ends in its own vertex.
    backwards = order[::-1]
    name = np.empty(n, np.int64)
    name[backwards] = np.arange(n)
    one, other = (np.concatenate([name[ends], np.arange(n)]) for ends in edge_list(graph))
    early, late = np.maximum(one, other), np.minimum(one, other)
    words, below = _lists(early, late, n), _lists(late, early, n)
    maximal = np.ones(n, np.bool_)
    flawed = _check_order(words, maximal)
    if flawed >= 0:
        raise BadCertificate(
            f"the order is not a perfect elimination order: the later neighbours of its entry {n - flawed} "
            "are not a clique"
        )
    short = _find_underpriced(words, below, maximal, weights[backwards], prices[backwards])
    if short >= 0:
        raise BadCertificate(
            f"the prices are too low: among entry {n - short} of the order and its later neighbours, "
            "a clique weighs more than the prices below it"
        )
    return total - priced


def _integers(values: Any, n: int, what: str) -> Int64:
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind == "i":
        array = values.astype(np.int64)
    else:
        listed = values.tolist() if isinstance(values, np.ndarray) else values
        if not isinstance(listed, list | tuple) or not all(
            issubclass(kind, int | np.integer) and kind is not bool for kind in set(map(type, listed))
        ):
            raise BadCertificate(f"the {what} must be a list of integers")
        try:
            array = np.fromiter(map(int, listed), np.int64, len(listed))
        except OverflowError:
            raise BadCertificate(f"a number in the {what} does not fit in 64 bits") from None
    if len(array) != n:
        raise BadCertificate(f"there are {len(array)} entries in the {what} for {n} vertices")
    return array


def _lists(owner: Int64, entry: Int64, n: int) -> _Lists:
    start = np.concatenate([[0], np.bincount(owner, minlength=n).cumsum()])
    return _Lists(start, (np.sort(owner << 32 | entry) & 0xFFFFFFFF).astype(np.int32))


def _find_underpriced(words: _Lists, below: _Lists, maximal: Mask, weights: Int64, prices: Int64) -> int:
    n, room = len(weights), len(words.entries) + 1

    def blank(size: int = room) -> Int32:
        return np.zeros(size, np.int32)

    purses = _Purses(start=blank(n + 1), shorter=blank(), vertex=blank(), amount=np.zeros(room, np.int64))
    within_reach = np.zeros(n, np.int64)
    _fill_purses(below, prices, purses, within_reach, blank(n), blank())
    pools = _Pools(np.full(n, _NONE, np.int32), blank(), blank(), blank(), blank(), np.zeros(room, np.int64))
    payments = _Payments(
        owed=np.zeros(n, np.int64),
        member_link=blank(n),
        pool_link=blank(),
        member=blank(),
        pool=blank(),
        next_of_member=blank(),
        next_of_pool=blank(),
        paid=np.zeros(room, np.int64),
        member_via=blank(n),
        pool_via=blank(),
        queue=blank(n),
    )
    return _check_cliques(words, maximal, weights, within_reach, purses, pools, payments, blank(n))


@kernel
def _check_order(words: _Lists, maximal: Mask) -> int:
    """A vertex whose later neighbours are not a clique, or -1. Clears ``maximal`` for words inside another."""
    start, entries = words
    for v in range(len(maximal)):
        if start[v + 1] - start[v] < 2:
            continue
        successor = entries[start[v + 1] - 2]
        low = start[successor]
        for e in range(start[v], start[v + 1] - 2):
            high = start[successor + 1] - 1
            while entries[low] < entries[e]:
                middle = (low + high) // 2
                low, high = (middle + 1, high) if entries[middle] < entries[e] else (low, middle)
            if entries[low] != entries[e]:
                return v
            low += 1
        if start[v + 1] - start[v] > start[successor + 1] - start[successor]:
            maximal[successor] = False
    return -1


@kernel
def _fill_purses(
    below: _Lists, prices: Int64, purses: _Purses, within_reach: Int64, purse_of: Int32, longer: Int32
) -> None:
    size = purses.start[0] = 1
    for v in range(len(prices)):
        for e in range(below.start[v], below.start[v + 1]):
            payer = below.entries[e]
            if prices[payer] == 0:
                continue
            before = purse_of[payer]
            if longer[before] < purses.start[v]:
                longer[before], purses.shorter[size], purses.vertex[size] = size, before, v
                size += 1
            purse_of[payer] = longer[before]
            purses.amount[longer[before]] += prices[payer]
            within_reach[v] += prices[payer]
        purses.start[v + 1] = size


@kernel
def _check_cliques(
    words: _Lists,
    maximal: Mask,
    weights: Int64,
    within_reach: Int64,
    purses: _Purses,
    pools: _Pools,
    payments: _Payments,
    members: Int32,
) -> int:
    """The first vertex of a maximal clique whose members cannot all be paid, or -1."""
    for v in range(len(maximal)):
        if not maximal[v]:
            continue
        clique = words.entries[words.start[v] : words.start[v + 1]]
        weight = 0
        for u in clique:
            weight += weights[u]
        count = 0
        for u in clique:
            # A member whose own prices cover the whole clique lies in no part that is too heavy.
            if within_reach[u] >= weight or weights[u] == 0:
                weight -= weights[u]
            else:
                members[count], pools.seat[u], payments.owed[count] = u, count, weights[u]
                count += 1
        size = _pool(purses, pools, members, count)
        _link(pools, payments, count, size)
        while weight > 0:
            progress = _pay(pools, payments, count, size)
            if progress == 0:
                return v
            weight -= progress
        for u in clique:
            pools.seat[u] = _NONE
    return -1


@step
def _pool(purses: _Purses, pools: _Pools, members: Int32, count: int) -> int:
    """Pool the prices open to the members, and return how many pools there are."""
    size = 1
    pools.longer[0] = pools.amount[0] = 0
    for seat in range(count):
        known = size
        for purse in range(purses.start[members[seat]], purses.start[members[seat] + 1]):
            before = purses.shorter[purse]
            while before and pools.seat[purses.vertex[before]] == _NONE:
                before = purses.shorter[before]
            old = pools.of_purse[before]
            if pools.longer[old] < known:
                pools.longer[old], pools.member[size], pools.shorter[size] = size, seat, old
                pools.longer[size] = pools.amount[size] = 0
                size += 1
            new = pools.of_purse[purse] = pools.longer[old]
            pools.amount[old] -= purses.amount[purse]
            pools.amount[new] += purses.amount[purse]
    return size


@step
def _link(pools: _Pools, payments: _Payments, count: int, size: int) -> None:
    for seat in range(count):
        payments.member_link[seat] = _NONE
    link = 0
    for pool in range(size - 1, 0, -1):
        payments.pool_link[pool] = _NONE
        part = pool if pools.amount[pool] else 0
        while part:
            seat = pools.member[part]
            payments.member[link], payments.pool[link], payments.paid[link] = seat, pool, 0
            payments.next_of_member[link], payments.member_link[seat] = payments.member_link[seat], link
            payments.next_of_pool[link], payments.pool_link[pool] = payments.pool_link[pool], link
            link += 1
            part = pools.shorter[part]


@step
def _pay(pools: _Pools, payments: _Payments, count: int, size: int) -> int:
    """Search breadth first from the members still owed, paying along every way found. Returns the amount paid."""
    for pool in range(size):
        payments.pool_via[pool] = _NONE
    head = tail = progress = 0
    for seat in range(count):
        payments.member_via[seat] = _START if payments.owed[seat] else _NONE
        if payments.owed[seat]:
            payments.queue[tail] = seat
            tail += 1
    while head < tail:
        seat = payments.queue[head]
        head += 1
        link = payments.member_link[seat]
        while link != _NONE and (payments.owed[seat] or payments.member_via[seat] != _START):
            pool = payments.pool[link]
            if payments.pool_via[pool] == _NONE:
                payments.pool_via[pool] = link
                progress += _pay_from(pools, payments, pool)
                if pools.amount[pool]:
                    payments.pool_via[pool] = _NONE
                    break
                rival = payments.pool_link[pool]
                while rival != _NONE:
                    if payments.paid[rival] and payments.member_via[payments.member[rival]] == _NONE:
                        payments.member_via[payments.member[rival]] = rival
                        payments.queue[tail] = payments.member[rival]
                        tail += 1
                    rival = payments.next_of_pool[rival]
            link = payments.next_of_member[link]
    return progress


@step
def _pay_from(pools: _Pools, payments: _Payments, pool: int) -> int:
    """Pay a member from this pool, which frees what it had from another for a second member, and so on."""
    amount, seat = pools.amount[pool], payments.member[payments.pool_via[pool]]
    while amount and payments.member_via[seat] != _START:
        freed = payments.member_via[seat]
        amount, seat = min(amount, payments.paid[freed]), payments.member[payments.pool_via[payments.pool[freed]]]
    amount = min(amount, payments.owed[seat])
    payments.owed[seat] -= amount
    pools.amount[pool] -= amount
    link = payments.pool_via[pool]
    while amount:
        payments.paid[link] += amount
        freed = payments.member_via[payments.member[link]]
        if freed == _START:
            break
        payments.paid[freed] -= amount
        link = payments.pool_via[payments.pool[freed]]
    return amount
