"""Plots, which the binary draws."""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from ._arguments import FilePath, Source, arguments, as_files
from ._process import run


class Figure:
    """A plot that shows in a notebook, and can be saved."""

    def __init__(self, results: Sequence[Source], flags: Mapping[str, object]) -> None:
        self._results = results
        self._flags = dict(flags)
        output = self._flags.pop("output", None)
        self._svg = self._render("svg").decode("utf-8")  # so that bad input raises at once
        if output is not None:
            self._draw(output)

    def save(self, path: FilePath) -> None:
        """Write the plot as .png, .svg or .pdf, or its data as .csv."""
        self._draw(path)

    def _repr_svg_(self) -> str:
        return self._svg

    def _repr_png_(self) -> bytes:
        return self._render("png")

    def _render(self, kind: str) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"figure.{kind}")
            self._draw(path)
            return path.read_bytes()

    def _draw(self, output: object) -> None:
        with tempfile.TemporaryDirectory() as folder:
            flags = arguments(self._flags | {"output": output}, Path(folder))
            run(["plot", *as_files(self._results, Path(folder)), *flags])


def plot(*results: Source, **flags: object) -> Figure:
    """Draw results, or their files, together. The keywords are the flags of `irsapc plot`."""
    return Figure(results, flags)
