"""Spells Python values as the command's flags and as TOML."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from typing import Any

from ._errors import InputError
from ._tables import REPEATED


def _plain(value: Any) -> Any:
    """Return a value without NumPy's types, paths or tuples."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, (list, tuple, range)):
        return [_plain(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def toml_value(value: Any) -> str:
    """Return a value in TOML, on one line."""
    value = _plain(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(toml_entries(value)) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(toml_value(item) for item in value) + "]"
    if isinstance(value, (str, bool)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, (int, float)):
        return repr(value)
    raise InputError(f"{value!r} cannot stand in an experiment. Give numbers, text, lists and dictionaries.")


def toml_entries(table: Mapping[str, Any]) -> list[str]:
    """Return `key = value` for each entry that is not None."""
    return [f"{toml_value(key)} = {toml_value(value)}" for key, value in table.items() if value is not None]


def _is_component(item: Any) -> bool:
    """Tell a vector's component, such as 0.5 or "1/2", from a whole vector, such as "110", or a name."""
    if not isinstance(item, str):
        return not isinstance(item, list)
    return bool(re.fullmatch(r"[-+]?[\d.][-+\d./eE]*", item)) and not re.fullmatch(r"(-?\d){3,4}", item)


def _flag_values(name: str, value: Any) -> list[str]:
    """Return one text for each time that a flag is given. A list repeats it, unless it is one vector."""
    if isinstance(value, Mapping):
        return [",".join(f"{key}={entry}" for key, entry in value.items())]
    if not isinstance(value, list):
        return [str(value)]
    repeats = name in REPEATED
    if any(isinstance(item, list) for item in value) or (repeats and not all(map(_is_component, value))):
        if len(value) > 1 and not repeats:
            raise InputError(f"{name} takes one value for all defects. For one each, use optatc.run.")
        return [text for item in value for text in _flag_values(name, item)]
    return [",".join(str(item) for item in value)]


def flags(options: Mapping[str, Any]) -> list[str]:
    """Return the flags of keyword arguments: `r_core=[8, 12]` gives `--r-core=8,12`."""
    spelt = []
    for name, given in options.items():
        flag, value = "--" + name.rstrip("_").replace("_", "-"), _plain(given)
        if value is None or value is False:
            continue
        if value is True:
            spelt.append(flag)
        elif name == "set" and isinstance(value, Mapping):
            spelt += [f"--set={key}={toml_value(entry)}" for key, entry in value.items()]
        else:
            spelt += [f"{flag}={text}" for text in _flag_values(name, value)]
    return spelt
