"""Spells Python values as the binary's arguments. Reading and checking them is left to the binary."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]
# A result, a scenario as a dict, or the file of either.
Source: TypeAlias = Mapping[str, object] | FilePath

# The flags that are given once for each item of a list.
REPEATED = ("label", "legend", "sweep")
# The flags that are given once for each entry of a dict, as NAME=VALUES.
NAMED = ("sweep", "xlim", "ylim")


def arguments(flags: Mapping[str, object], folder: Path) -> list[str]:
    """Return the arguments for keywords. What has to be a file is written into folder."""
    spelled = []
    for keyword, value in flags.items():
        name = keyword.rstrip("_").replace("_", "-")
        if value is not None:
            spelled += [f"--{name}={text}" for text in _texts(name, value, folder)]
    return spelled


def as_files(results: Sequence[Source], folder: Path) -> list[str]:
    """Return a file for each result, with a name that serves in a legend or a message."""
    return [_as_file(result, folder / f"result {number}.json") for number, result in enumerate(results, 1)]


def _as_file(source: object, path: Path) -> str:
    """Return the name of a file that holds source, which is written to path unless it is a file already."""
    if isinstance(source, str | os.PathLike):
        return str(Path(source).absolute())
    if not isinstance(source, Mapping):
        raise TypeError(f"expected a result, a dict or the path of a file, not {type(source).__name__}")
    path.write_text(json.dumps(_plain(source)), encoding="utf-8")
    return str(path)


def _texts(name: str, value: object, folder: Path) -> list[str]:
    if name == "from":
        return [_as_file(value, folder / "start.json")]
    if name == "error-curve" and not isinstance(value, str | os.PathLike):
        path = folder / "error_curve.txt"
        path.write_text("".join(",".join(map(_text, row)) + "\n" for row in _curve_rows(value)), encoding="utf-8")
        return [str(path)]
    value = _plain(value)
    if name in NAMED and isinstance(value, dict):
        return [f"{key.replace('_', '-')}={_text(values)}" for key, values in value.items()]
    if name in REPEATED and isinstance(value, list):
        return [_text(item) for item in value]
    return [_text(value)]


def _curve_rows(curve: object) -> list[list[object]]:
    """Return the rows of a curve given as rows, as two columns, as a dict or as a pandas Series or DataFrame."""
    if hasattr(curve, "columns") and hasattr(curve, "to_numpy"):
        # The binary reads from the names which columns it has, such as Eb/N0 or bit error rates.
        named = all(isinstance(column, str) for column in curve.columns)
        return ([list(curve.columns)] if named else []) + list(curve.to_numpy().tolist())
    rows = _plain(curve.items() if hasattr(curve, "items") else curve)
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise ValueError("error_curve: give rows of (dB, error rate), or the path of a file")
    if len(rows) == 2 and len(rows[0]) != 2:
        if len(rows[0]) != len(rows[1]):
            raise ValueError(f"error_curve: its two columns have {len(rows[0])} and {len(rows[1])} values")
        return [list(row) for row in zip(*rows, strict=True)]
    return rows


def _plain(value: object) -> object:
    """Return value in dicts, lists, text and Python's own numbers."""
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers, and pandas' columns
        value = value.tolist()
    if isinstance(value, Mapping):
        return {_key(key): _plain(item) for key, item in value.items()}
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, set | frozenset):
        raise TypeError("a set has no order; give a list")
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(item) for item in value]
    return value


def _key(key: object) -> str:
    """Return a key as text. A tuple is the counts of a pattern."""
    key = _plain(key)
    return ".".join(map(_text, key)) if isinstance(key, list) else _text(key)


def _text(value: object) -> str:
    if value is None:  # one end of a limit
        return "auto"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    if isinstance(value, dict):
        return ",".join(f"{key}:{_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(_text, value))  # the space shows that this is no decimal comma
    return str(value)
