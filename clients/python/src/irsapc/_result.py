"""Results, with their JSON fields as attributes."""

import io
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._arguments import FilePath
from ._figure import Figure

if TYPE_CHECKING:
    import pandas


class Record(dict[str, Any]):
    """A JSON object, whose fields are attributes too."""

    def __getattribute__(self, name: str) -> Any:  # noqa: ANN401
        # Fields come before a dict's methods, since a sweep has one named values.
        return self[name] if name in self else super().__getattribute__(name)

    def __setattr__(self, name: str, value: object) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Result(Record):
    """What a command returns. Any command can start from it."""

    _texts: dict[str, str]

    def __init__(self, json_text: str, csv_text: str) -> None:
        super().__init__(json.loads(json_text, object_hook=Record))
        vars(self)["_texts"] = {".json": json_text, ".csv": csv_text}

    def table(self) -> "pandas.DataFrame":
        """Return the rows and columns of the command's CSV."""
        import pandas  # it takes longer to import than most commands take to run

        return pandas.read_csv(io.StringIO(self._texts[".csv"]))

    def plot(self, **flags: object) -> Figure:
        """Draw the result. The keywords are the flags of `irsapc plot`."""
        return Figure([self], {"label": ""} | flags)

    def save(self, path: FilePath) -> None:
        """Write the result as the binary gave it: as .json, which every command reads, or as .csv."""
        Path(path).write_bytes(self._texts[ending(path)].encode("utf-8"))

    def __repr__(self) -> str:
        figures = [f"{name}={value!r}" for name, value in self.items() if isinstance(value, float)]
        return f"<irsapc.Result of {', '.join([self.command, *figures])}; fields: {', '.join(self)}>"


def ending(path: FilePath) -> str:
    """Return the ending of a result's file, which tells its format."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".json", ".csv"):
        raise ValueError(f"{path} does not end in .json or .csv")
    return suffix
