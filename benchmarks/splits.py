"""How often the search for splits and merges invents one in real files, and how often it finds a made-up one.

    python -m benchmarks.splits DATA_FOLDER [TRIALS] [SEED]

A trial cuts up to three years off a file and picks a date in the six years before its end. To tempt the search, a
series is blanked before or after that date, or gives way to one or two others. For a true change, two series are
added up on one side of it, under names that are related or as they were.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from forecasting import Dataset, read
from forecasting.run import Spec, run

INNOCENT = ("begins", "ends", "gives way", "gives way to two")
TRUE = ("carved out", "absorbed", "split", "merge")


@cache
def files_in(folder: Path) -> list[Dataset]:
    """The parts that each file's total is made of."""
    runs = (run(read(path).dataset, Spec()) for path in sorted((folder / "series").glob("*.csv")))
    return [results.hierarchy.parts for results in runs if results.has_totals]


def tampered(data: Dataset, kind: str, related: bool, generator: np.random.Generator) -> tuple[Dataset, list[str], int]:
    """The data, the series that were touched, and the position of the change."""
    year, keys = data.frequency.per_year, list(data.keys)
    column = int(np.argmax([len(set(cells)) for cells in zip(*keys, strict=True)]))
    others = [key[:column] + key[column + 1 :] for key in keys]
    while True:
        length = len(data.periods) - int(generator.integers(3 * year))
        at = length - int(generator.integers(2, min(6 * year, length - year)))
        rows = generator.permutation(np.flatnonzero((data.values[:, [at - year, at - 1, at]] > 0).all(axis=1)))
        if len(chosen := [int(row) for row in rows if others[row] == others[rows[0]]][:3]) == 3:
            break
    values, before = data.values[:, :length], np.arange(length) < at
    (one, two, three), none = values[chosen], np.nan
    sides = {
        "begins": [(none, one)],
        "ends": [(one, none)],
        "gives way": [(one, none), (none, two)],
        "gives way to two": [(one, none), (none, two), (none, three)],
        "carved out": [(one + two, one), (none, two)],
        "absorbed": [(one, one + two), (two, none)],
        "split": [(none, one), (none, two), (one + two, none)],
        "merge": [(one, none), (two, none), (none, one + two)],
    }[kind]
    labels, key = [keys[row][column] for row in chosen], keys[chosen[0]]
    first = labels[0]
    if related:
        labels = [f"{first} Upper", f"{first} Lower", first] if len(sides) == 3 else [first, f"{first} Lower"]
    rest = [row for row in range(len(data)) if row not in chosen[: len(sides)]]
    made = [(*key[:column], label, *key[column + 1 :]) for label in labels[: len(sides)]]
    changed = replace(
        data,
        values=np.vstack([values[rest], *(np.where(before, *side) for side in sides)]),
        keys=(*(keys[row] for row in rest), *made),
        measures=(data.measures[0],) * (len(rest) + len(made)),
    )
    return changed, list(changed.names[len(rest) :]), at


def trials(files: list[Dataset], kind: str, related: bool, count: int, seed: int) -> Iterator[str]:
    for number in range(count):
        generator = np.random.default_rng([seed, number, (INNOCENT + TRUE).index(kind)])
        data, touched, at = tampered(files[number % len(files)], kind, related, generator)
        found = run(data, Spec()).redrawn
        # The Papua provinces of 2024 are a true split.
        names = {name for name, one in found.items() if name in data and data.periods[at] in one.periods}
        names -= {name for name in names if "PAPUA" in name and str(data.periods[at]) == "2024-01"} - {*touched}
        yield "none" if not names else "found" if kind in TRUE and names == {*touched} else "false"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("trials", type=int, nargs="?", default=540, help="of each innocent kind; a sixth of the others")
    parser.add_argument("seed", type=int, nargs="?", default=2026)
    given = parser.parse_args()
    files = files_in(given.folder)
    for kind in INNOCENT:
        print(f"{kind}: {dict(Counter(trials(files, kind, False, given.trials, given.seed)))}")
    for kind in TRUE:
        for related in (True, False):
            counts = Counter(trials(files, kind, related, given.trials // 6, given.seed))
            print(f"{kind}, {'related' if related else 'unrelated'} names: {dict(counts)}")


if __name__ == "__main__":
    main()
