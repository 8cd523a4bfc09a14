"""How many clusters each deleted interval touches, without listing them: there can be about n² such pairs."""

import numpy as np

from sclub.model.arrays import Int32, Int64
from sclub.model.intervals import Intervals

#: Pairs of a deleted interval and a cluster are listed only up to this many, or ten for each record if that is more.
CONTACT_LIMIT = 10_000_000


def contact_limit(records: int) -> int:
    return max(CONTACT_LIMIT, 10 * records)


def contact_counts(data: Intervals, cluster_of: Int32) -> Int64:
    """A cluster has no gaps, so an interval touches it exactly when it overlaps the cluster's span."""
    starts, ends, closed = data._spans()
    kept, gone = np.flatnonzero(cluster_of >= 0), np.flatnonzero(cluster_of < 0)
    member = np.empty(cluster_of.max(initial=-1) + 1, np.int64)
    member[cluster_of[kept]] = kept
    first, last = starts[member], ends[member]
    np.minimum.at(first, cluster_of[kept], starts[kept])
    np.maximum.at(last, cluster_of[kept], ends[kept])

    ranks = np.unique(np.concatenate([first, starts[gone], last, ends[gone]]), return_inverse=True)[1].reshape(2, -1)
    if data._group_codes is not None:
        ranks = ranks + data._group_codes[np.append(member, gone)].astype(np.int64) * ranks.size
    spans, deleted = np.sort(ranks[:, : len(member)]), ranks[:, len(member) :]
    begun = np.searchsorted(spans[0], deleted[1], "right" if closed else "left")
    over = np.searchsorted(spans[1], deleted[0], "left" if closed else "right")
    return np.maximum(begun - over, 0)
