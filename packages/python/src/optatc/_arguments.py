"""Spells Python values as the command's flags and as TOML."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any

from ._errors import InputError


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


def _flag_values(value: Any) -> list[str]:
    """Return one text for each time that a flag is given: a list of vectors repeats it."""
    if not isinstance(value, list):
        return [str(value)]
    if any(isinstance(item, list) or (isinstance(item, str) and set(item) & set(",[")) for item in value):
        return [text for item in value for text in _flag_values(item)]
    return [",".join(str(item) for item in value)]


def flags(options: Mapping[str, Any]) -> list[str]:
    """Return the flags of keyword arguments: `r_core=[8, 12]` gives `--r-core=8,12`."""
    spelt = []
    for name, given in options.items():
        flag, value = "--" + name.replace("_", "-"), _plain(given)
        if value is None or value is False:
            continue
        if value is True:
            spelt.append(flag)
        elif name == "set" and isinstance(value, Mapping):
            spelt += [f"--set={key}={toml_value(entry)}" for key, entry in value.items()]
        else:
            spelt += [f"{flag}={text}" for text in _flag_values(value)]
    return spelt
