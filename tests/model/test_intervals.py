"""What Intervals accepts, what it refuses, and what overlaps."""

import itertools
import random
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

from sclub import InputError, Intervals, solve
from tests.interval_cases import overlap_graph, random_intervals

MOST, LEAST = 2**63 - 1, -(2**63)
NOON = datetime(2024, 5, 1, 12)
HOUR = timedelta(hours=1)


def edges(*columns, **options):
    return Intervals(*columns, **options)._to_graph().edges()


def test_defaults():
    data = Intervals([0, 5], (6, 10))
    assert (data.starts.tolist(), data.ends.tolist(), len(data), data.labels) == ([0, 5], [6, 10], 2, range(2))
    assert data.closed is False
    assert data.groups is data.weights is data.source is data.within is None
    assert repr(data) == "<Intervals: 2 records, half-open>"


def test_the_callers_arrays_are_copied():
    starts = np.array([0, 5])
    data = Intervals(starts, starts + 1)
    starts[0] = 99
    assert data.starts[0] == 0


def test_the_graph_follows_the_definition():
    rng = random.Random(0)
    for _ in range(600):
        data = random_intervals(rng, most=20)
        assert data._to_graph().edges() == sorted(overlap_graph(data).edges)


def test_the_graph_keeps_labels_and_weights():
    data = Intervals([0, 1, 1], [2, 3, 3], groups=np.array(["x", "x", "y"]), labels=["a", "b", "c"], weights=[1, 2, 3])
    assert data.groups == ["x", "x", "y"]
    assert (data._to_graph().edges(), data._to_graph().weights) == ([("a", "b")], [1, 2, 3])


def test_too_many_edges_are_not_listed():
    with pytest.raises(InputError, match="199,990,000 overlapping pairs"):
        edges([0] * 20_000, [1] * 20_000)


@pytest.mark.parametrize(
    "column", [list, iter, np.array, lambda v: np.array(v, np.uint64), lambda v: pd.array(v, "Int64"), pl.Series]
)
def test_integers_are_exact_to_the_top_of_int64(column):
    assert edges(column([MOST - 3, MOST - 2, MOST - 1]), column([MOST - 1, MOST, MOST])) == [(0, 1), (1, 2)]


def test_mixed_numbers():
    assert edges([0, Decimal("1.5"), 2], [1.75, 2, 3]) == [(0, 1)]
    assert Intervals([Decimal(MOST)], [MOST]).starts.tolist() == [MOST]


@pytest.mark.parametrize(
    "column",
    [
        list,
        lambda v: np.array(v, "M8[m]"),
        pd.Series,
        pl.Series,
        lambda v: list(pd.Series(v)),
        lambda v: [time - NOON for time in v],
        lambda v: [time.replace(tzinfo=UTC) for time in v],
        lambda v: pd.Series(v).dt.tz_localize("Asia/Tokyo"),
    ],
)
def test_times(column):
    starts, ends = column([NOON, NOON + HOUR, NOON + 4 * HOUR]), column([NOON + k * HOUR for k in (2, 3, 5)])
    assert edges(starts, ends) == edges(starts, ends, within=timedelta(minutes=59, seconds=59)) == [(0, 1)]
    for within in (HOUR, np.timedelta64(60, "m"), pd.Timedelta(hours=1)):
        assert edges(starts, ends, within=within) == [(0, 1), (1, 2)]
    assert len(edges(starts, ends, within=timedelta.max)) == 3


def test_zones_dates_and_nanoseconds():
    east = NOON.replace(tzinfo=timezone(2 * HOUR))
    assert Intervals([east], [NOON.replace(tzinfo=UTC)]).starts[0] == np.datetime64("2024-05-01T10:00")
    assert edges([date(2024, 5, 1), NOON], [NOON + HOUR, date(2024, 5, 2)]) == [(0, 1)]
    tick = [pd.Timestamp(NOON) + pd.Timedelta(k, "ns") for k in range(3)]
    assert edges([tick[0], tick[1]], [tick[2], tick[2]]) == [(0, 1)]


def test_within_follows_the_definition_without_overflow():
    rng = random.Random(1)
    for _ in range(600):
        plain, within = random_intervals(rng, least=1), rng.choice([0, 1, 2, MOST, 2**63 + 2, 2**70])
        starts, ends = plain.starts.tolist(), plain.ends.tolist()
        slack = within + (plain.closed and isinstance(starts[0], int))
        pairs = itertools.combinations(range(len(plain)), 2)
        expected = [(u, v) for u, v in pairs if starts[u] <= ends[v] + slack and starts[v] <= ends[u] + slack]
        assert edges(starts, ends, closed=plain.closed, within=within) == expected


def test_within_treats_bed_and_gff_alike():
    for within, expected in [(1, []), (1.9, []), (2, [(0, 1)])]:
        assert edges([0, 12], [10, 20], within=within) == expected
        assert edges([1, 13], [10, 20], within=within, closed=True) == expected


@pytest.mark.parametrize(
    ("starts", "ends", "options", "message"),
    [
        ([0, 5], [1, 4], {}, "interval 1 ends at 4, before its start at 5"),
        ([5], [4], {"labels": ["a"]}, "interval 'a' ends at 4"),
        ([0, 1], [1], {}, "2 starts but 1 ends"),
        (3, 4, {}, "starts must be a sequence"),
        (np.zeros((2, 2)), [1, 1], {}, "one dimension"),
        ([0, None], [1, 2], {}, r"starts\[1\] is None"),
        ([0, 1], [1, float("nan")], {}, r"ends\[1\] is nan"),
        ([0.0], [np.inf], {}, r"ends\[0\] is inf"),
        (pd.array([0, None], "Int64"), [1, 2], {}, r"starts\[1\] is"),
        (np.ma.array([0, 1], mask=[0, 1]), [1, 2], {}, r"starts\[1\] is missing"),
        ([NOON, pd.NaT], [NOON, NOON], {}, r"starts\[1\] is NaT"),
        (["1"], [2], {}, r"starts\[0\] is '1', which is not a number or a time"),
        ([0, NOON], [1, 2], {}, r"starts\[1\] .* not a number like"),
        ([0], [NOON], {}, "starts holds numbers but ends holds times"),
        ([0], [MOST + 1], {}, r"ends\[0\] is 9223372036854775808"),
        ([LEAST - 1], [0], {}, r"starts\[0\] is -9223372036854775809"),
        ([0], np.array([MOST + 1], np.uint64), {}, "fit in 64 bits"),
        ([0.5], [2**53 + 1], {}, r"ends\[0\] is 9007199254740993"),
        ([0.5, 2**53 + 1], [1e18, 1e18], {}, r"starts\[1\] is 9007199254740993"),
        (np.array([0], "M8[ns]"), [date(9999, 1, 1)], {}, "the type of the other column"),
        ([NOON.replace(tzinfo=UTC)], [NOON], {}, "starts has a time zone"),
        ([NOON, NOON.replace(tzinfo=UTC)], [NOON, NOON], {}, r"starts\[1\] has a time zone"),
        ([0, 0, 0], [1, 1, 1], {"labels": ["a", "b", "a"]}, r"labels\[0\] and labels\[2\] are both 'a'"),
        ([0], [1], {"labels": [[]]}, r"labels\[0\] is \[\], which is not hashable"),
        ([0], [1], {"groups": [1, 2]}, "groups has 2 values for 1 intervals"),
        ([0], [1], {"groups": "a"}, "groups must be a sequence"),
        ([0, 0], [1, 1], {"groups": [1.0, float("nan")]}, r"groups\[1\] is missing"),
        ([0], [1], {"closed": "left"}, "closed must be True or False"),
        ([0], [1], {"within": -1}, "within must be a finite number"),
        ([0], [1], {"within": HOUR}, "within must be a finite number"),
        ([NOON], [NOON], {"within": 5}, "within must be a timedelta"),
        ([NOON], [NOON], {"within": -HOUR}, "within must be 0 or more"),
        ([NOON], [NOON], {"within": np.timedelta64(1, "M")}, "no fixed length"),
    ],
)
def test_bad_input_is_named(starts, ends, options, message):
    with pytest.raises(InputError, match=message):
        Intervals(starts, ends, **options)


def test_within_reads_floats_as_decimals():
    for start, edges in (0.8, 1), (0.8000001, 0):
        assert solve(Intervals([0.0, start], [0.7, 1.0], within=0.1)).edges == edges
