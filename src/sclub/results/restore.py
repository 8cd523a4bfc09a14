"""From a saved document back to the fields of a Solution, refusing one that contradicts itself."""

from typing import Any

import numpy as np

from sclub.errors import InputError
from sclub.model.labels import locate, mask_of
from sclub.results.document import Document


def fields_of(saved: Document) -> dict[str, Any]:
    required = ("format_version", "s", "status", "cost", "lower_bound", "vertices", "edges", "methods", "seconds")
    fields = {key: saved[key] for key in required}
    fields |= {key: saved.get(key) for key in ("at_most", "answer", "stopped_by", "rounding")}
    del fields["format_version"]
    deleted, (members, sizes) = saved.labels("deleted"), saved.members()
    solved = saved["status"] in ("optimal", "feasible")
    if solved == (saved["cost"] is None) or (not solved and (deleted or members)):
        raise saved.damaged(f'the status "{saved["status"]}" does not fit the cost and the vertices listed')
    labels = saved.labels("labels") if "labels" in saved or not solved else members + deleted
    if len(labels) != saved["vertices"] or len(set(labels)) != len(labels):
        raise saved.damaged(f"it does not name {saved['vertices']:,} different vertices")
    protect, weights = saved.labels("protect") if "protect" in saved else [], saved.weights()
    try:
        positions = locate(labels, members + deleted, '"clusters" or "deleted"')
        protected = mask_of(labels, protect, '"protect"') if protect else None
    except InputError as error:
        raise saved.damaged(str(error)) from None
    fields |= {"_labels": labels, "_weights": weights, "_protected": protected, "certificate": saved.certificate()}
    fields |= {"_input": saved.get("input"), "_cluster_of": None}
    if not solved:
        return fields

    if len(positions) != len(labels) or len(np.unique(positions)) != len(labels) or not sizes.all():
        raise saved.damaged('"clusters" and "deleted" must hold each vertex once, with no empty cluster')
    cluster_of = np.full(len(labels), -1, np.int32)
    cluster_of[positions[: len(members)]] = np.repeat(np.arange(len(sizes)), sizes)
    gone = positions[len(members) :]
    if protected is not None and protected[gone].any():
        raise saved.damaged("a protected vertex is deleted")
    cost = len(deleted) if weights is None else weights.value(int(weights.units[gone].sum()))
    if "weights" in saved and cost != saved["cost"]:
        raise saved.damaged(f"the cost is given as {saved['cost']}, but the deleted vertices cost {cost}")
    bound = saved["lower_bound"]
    if bound is None or bound > saved["cost"] or (saved["status"] == "optimal" and bound != saved["cost"]):
        raise saved.damaged("the status, the cost and the lower bound contradict each other")
    return fields | {"_cluster_of": cluster_of, "_details": _details(saved, len(sizes), gone)}


def _details(saved: Document, clusters: int, gone: np.ndarray) -> dict[str, Any]:
    details: dict[str, Any] = {}
    if "diameters" in saved:
        details["diameters"] = diameters = saved.diameters()
        if len(diameters) != clusters or diameters.min(initial=0) < 0 or int(diameters.max(initial=0)) > saved["s"]:
            raise saved.damaged('"diameters" must hold a number from 0 to s for each cluster')
    if "touched" in saved:
        details["touched"] = indptr, flat = saved.touched()
        if len(indptr) != len(gone) + 1 or flat.min(initial=0) < 0 or flat.max(initial=-1) >= clusters:
            raise saved.damaged('"touched" must hold a list of cluster numbers for each deleted vertex')
        if (np.diff(gone) < 0).any():
            raise saved.damaged('with "touched", "deleted" must be in the order of "labels"')
    return details
