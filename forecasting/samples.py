"""The bundled samples, and a teacher's own from the folder that MUSIM_SAMPLES names."""

import os
import tomllib
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

from forecasting.errors import InputError
from forecasting.reading import Edits, Source, Sum
from forecasting.resources import ASSETS
from forecasting.workspace import Data

_TABLES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"}


@dataclass(frozen=True)
class Sample:
    path: Path
    title: str
    credit: str = ""
    total: bool = False
    season_length: int | None = None

    def load(self) -> Data:
        try:
            return _load(self, self.path.stat().st_mtime_ns)
        except OSError as error:
            raise InputError(f"The sample {self.title} cannot be opened ({error.strerror}). Choose another.") from error


@lru_cache(maxsize=16)
def _load(sample: Sample, _modified: int) -> Data:
    data = Data.read(Source(sample.path.name, sample.path.read_bytes()))
    dataset = Edits(sums=(Sum(name="Total", members=data.dataset.names),) if sample.total else ()).apply(data.dataset)
    return replace(data, title=sample.title, credit=sample.credit, dataset=dataset, season_length=sample.season_length)


@cache
def _bundled() -> tuple[Sample, ...]:
    folder = ASSETS / "samples"
    entries = tomllib.loads((folder / "samples.toml").read_text(encoding="utf-8"))["sample"]
    return tuple(Sample(folder / entry.pop("file"), **entry) for entry in entries)


def samples() -> dict[str, Sample]:
    """By key: a bundled sample's file name without its ending, or "own/" and a file's name. The default is first."""
    listed = {sample.path.stem: sample for sample in _bundled()}
    if folder := os.environ.get("MUSIM_SAMPLES"):
        paths = (path for path in sorted(Path(folder).glob("[!.~]*")) if path.suffix.lower() in _TABLES)
        listed |= {f"own/{path.name}": Sample(path, path.name) for path in paths}
    return listed
