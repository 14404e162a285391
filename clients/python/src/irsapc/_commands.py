"""A function for each command that gives a result.

A start is an earlier result, a scenario as a dict, or the file of either, as for the flag --from.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from ._arguments import Source, arguments, as_files
from ._process import Progress, run
from ._result import Result, ending


def analyze(start: Source | None = None, /, *, progress: Progress = True, **flags: object) -> Result:
    """Return the threshold, capacity, bounds and asymptotic curve of one design."""
    return _result("analyze", _starting(start, flags), progress)


def simulate(start: Source | None = None, /, *, progress: Progress = True, **flags: object) -> Result:
    """Return the throughput and loss of finite frames, with confidence intervals."""
    return _result("simulate", _starting(start, flags), progress)


def optimize(start: Source | None = None, /, *, progress: Progress = True, **flags: object) -> Result:
    """Return the best design. What the keywords give is held, and the rest is searched."""
    return _result("optimize", _starting(start, flags), progress)


def tradeoff(start: Source | None = None, /, *, progress: Progress = True, **flags: object) -> Result:
    """Return the best design for each budget of average power."""
    return _result("tradeoff", _starting(start, flags), progress)


def merge(*results: Source, **flags: object) -> Result:
    """Join shards, or pool runs with different seeds."""
    return _result("merge", flags, False, results)


def _starting(start: Source | None, flags: dict[str, object]) -> dict[str, object]:
    if start is None:
        return flags
    if flags.get("from_") is not None or flags.get("from") is not None:
        raise ValueError("give a start or from_, not both")
    return flags | {"from_": start}


def _result(command: str, flags: dict[str, object], progress: Progress, inputs: Sequence[Source] = ()) -> Result:
    if "format" in flags:
        raise ValueError("format: a result holds its JSON and its CSV; see its table() and save()")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # One run gives both formats: one in the file, and the other on stdout.
        output = Path(str(flags.get("output") or folder / "result.json"))
        saves_json = ending(output) == ".json"
        flags = flags | {"output": output, "format": "csv" if saves_json else "json"}
        printed = run([command, *as_files(inputs, folder), *arguments(flags, folder)], progress)
        saved = output.read_bytes().decode("utf-8")
    return Result(saved, printed) if saves_json else Result(printed, saved)
