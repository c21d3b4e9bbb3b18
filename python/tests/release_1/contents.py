"""All that a user can read from a value, as plain data, and how two such readings may differ."""

import json

import numpy as np

import papu

# Sentences for people, whose wording is free.
PROSE = {"notes", "reason", "note", "html"}


def attributes(value):
    """The public attributes, and no methods."""
    names = (name for name in dir(value) if not name.startswith("_"))
    return [name for name in names if not callable(getattr(type(value), name, None))]


def contents(value):
    if isinstance(value, np.ndarray):
        return {"type": f"array of {value.dtype}", "shape": value.ndim, "items": value.tolist()}
    if isinstance(value, tuple):
        return {"type": "tuple", "items": [contents(item) for item in value]}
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


def losses(old, new, gap=0.0, free=(), place=""):
    """Where `new` has lost or changed something of `old`. Under a `free` key, only types count."""
    key = place.rpartition(".")[2]
    if key in PROSE and old and (not isinstance(old, dict) or old["items"]):
        kept = type(new) is type(old) and (new["items"] if isinstance(new, dict) else new)
        return [] if kept else [f"{place} is no longer filled"]
    if key in free:
        lost = kinds(old) - kinds(new)
        return [f"{place} has lost {lost}"] if lost else []
    if isinstance(old, dict) and isinstance(new, dict):
        if key == "to_frame" and [name for name in new if name in old] != list(old):
            return [f"{place}: the columns {list(old)} became {list(new)}"]
        parts = [(name, part, new.get(name, "missing")) for name, part in old.items()]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        parts = zip(range(len(old)), old, new, strict=True)
    else:
        numbers = all(type(x) in (int, float) for x in (old, new))
        kept = old == new or (numbers and abs(old - new) <= gap)
        return [] if kept else [f"{place}: {old} became {new}"]
    return [loss for name, a, b in parts for loss in losses(a, b, gap, free, f"{place}.{name}")]


def kinds(data, path=""):
    """The path and the type of everything inside."""
    if isinstance(data, dict):
        return {kind for key, part in data.items() for kind in kinds(part, f"{path}.{key}")}
    if isinstance(data, list):
        return {kind for part in data for kind in kinds(part, f"{path}[]")}
    return {(path, data if isinstance(data, str) else "None" if data is None else "number")}
