"""All that a user can read from a value, as plain data, and how two such readings may differ."""

import json

import numpy as np

import papu

# Sentences for people, whose wording is free.
PROSE = {"notes", "reason", "note", "html", "failure"}

# Parts of a search's result that have several right answers, so that only their types must stay.
CHOSEN = {"contract", "witness", "worst_case", "judged", "steps", "draws"}

# Numbers that repeat what was asked for, which no gap may move.
ASKED = {"confidence", "seed", "max_items", "max_draws", "size"}


def attributes(value):
    """The public attributes, and no methods."""
    names = (name for name in dir(value) if not name.startswith("_"))
    return [name for name in names if not callable(getattr(type(value), name, None))]


def contents(value):
    if isinstance(value, np.ndarray):
        return {"type": f"array of {value.dtype}", "shape": value.ndim, "items": value.tolist()}
    if isinstance(value, tuple):
        return {"type": "tuple", "items": [contents(item) for item in value]}
    if isinstance(value, dict):
        return {name: contents(part) for name, part in value.items()}
    if value is None or isinstance(value, str | float | int):
        return value
    found = {"type": type(value).__name__}
    for name in attributes(value):
        try:
            found[name] = contents(getattr(value, name))
        except ValueError:
            assert isinstance(value, papu.Contract) and name == "payments"
    if hasattr(value, "to_json"):
        found["to_json"] = json.loads(value.to_json())
    if hasattr(value, "to_frame"):
        frame = value.to_frame()
        # An empty cell is None or NaN, by the version of pandas.
        found["to_frame"] = frame.astype(object).where(frame.notna(), None).to_dict("list")
    return found


def losses(old, new, gap=None, place=""):
    """Where `new` has lost or changed something of `old`.

    With no gap, `new` is `old` read back, and keeps every digit. With one, it is from a new search.
    """
    key = place.rpartition(".")[2]
    if key in PROSE and old and (not isinstance(old, dict) or old["items"]):
        kept = type(new) is type(old) and (new["items"] if isinstance(new, dict) else new)
        return [] if kept else [f"{place} is no longer filled"]
    if key == "notes" and gap is not None:
        # A new search may have something to say where the old one had nothing.
        return [] if type(new) is type(old) else [f"{place}: {old} became {new}"]
    if isinstance(old, dict) and isinstance(new, dict):
        if key == "to_frame" and [name for name in new if name in old] != list(old):
            return [f"{place}: the columns {list(old)} became {list(new)}"]
        if gap is not None and key == "certificate":
            # Another proof may have other parts.
            old = {"format": old["format"]}
        if gap is not None and has_bounds(old) and has_bounds(new):
            # Both pairs hold the true value. The new one may be narrower, and wider by the gap.
            kept = old["lower"] - gap <= new["lower"] <= new["upper"] <= old["upper"] + gap
            kept = kept and old.get("type") == new.get("type")
            return [] if kept else [f"{place}: {old} became {new}"]
        free = set() if gap is None else chosen(old)
        found = []
        for name, part in old.items():
            if name not in new:
                found.append(f"{place}.{name} is missing")
            elif name not in free:
                found += losses(part, new[name], gap, f"{place}.{name}")
            elif name == "to_frame":
                found += losses(
                    dict.fromkeys(part), dict.fromkeys(new[name]), gap, f"{place}.{name}"
                )
            elif lost := kinds(part) - kinds(new[name]):
                found.append(f"{place}.{name} has lost {lost}")
        return found
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        parts = enumerate(zip(old, new, strict=True))
        return [loss for index, (a, b) in parts for loss in losses(a, b, gap, f"{place}.{index}")]
    if gap is not None and key == "status" and (old, new) == ("approximate", "optimal"):
        return []
    may_move = gap and key not in ASKED and all(type(x) in (int, float) for x in (old, new))
    kept = old == new or (may_move and abs(old - new) <= gap)
    return [] if kept else [f"{place}: {old} became {new}"]


def has_bounds(data):
    is_pair = data.keys() - {"type"} == {"lower", "upper"}
    return is_pair and all(type(data[name]) in (int, float) for name in ("lower", "upper"))


def chosen(result):
    """The keys whose values depend on which of several good contracts a search came to."""
    free = CHOSEN & result.keys()
    if result.get("objective", "regret") != "regret":
        free.add("regret")
    if result.get("sampling"):
        free |= {"value", "regret"}
    # The first table is the contract's, and the second has each contract by every objective.
    if result.get("type") in ("Solution", "ObjectiveComparison"):
        free.add("to_frame")
    return free


def kinds(data, path=""):
    """The path and the type of everything inside."""
    if isinstance(data, dict):
        return {kind for key, part in data.items() for kind in kinds(part, f"{path}.{key}")}
    if isinstance(data, list):
        return {kind for part in data for kind in kinds(part, f"{path}[]")}
    return {(path, data if isinstance(data, str) else "None" if data is None else "number")}
