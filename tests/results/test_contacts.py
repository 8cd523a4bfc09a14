import pickle
import random

import pytest

import sclub
from sclub.results import contacts


def test_counts_equal_the_lists():
    rng = random.Random(0)
    for _ in range(400):
        starts = [rng.randrange(9) for _ in range(rng.randrange(14))]
        ends = [start + rng.choice([0, 0, 1, 2, 6]) for start in starts]
        groups = rng.choice([None, [rng.randrange(2) for _ in starts]])
        data = sclub.Intervals(starts, ends, groups=groups, closed=rng.random() < 0.5)
        result = sclub.solve(data, weights=[rng.randrange(3) for _ in starts], jobs=1)
        assert contacts.contact_counts(data, result.to_array()).tolist() == list(map(len, result.touched))


def test_too_many_contacts_cost_only_that_list(tmp_path, monkeypatch):
    monkeypatch.setattr(contacts, "CONTACT_LIMIT", 100)
    data = sclub.Intervals([*range(60), *[0] * 30], [*range(1, 61), *[60] * 30])
    result = sclub.solve(data)
    assert result.cost == 30 and "touched" not in result.to_dict()
    assert sclub.Solution.from_dict(result.to_dict()) == result == pickle.loads(pickle.dumps(result))
    with pytest.raises(sclub.SclubError, match="1,800 pairs"):
        _ = result.touched
    with pytest.warns(sclub.SclubWarning, match="touched"):
        sclub.write(data, result, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().endswith("89,deleted,,,,0,60\n")
    pytest.importorskip("matplotlib")
    sclub.write(data, result, tmp_path / "out.html")
    assert '"size":[60,60,' in (tmp_path / "out.html").read_text()
