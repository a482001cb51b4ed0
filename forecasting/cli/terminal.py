"""What the commands say on standard error: notes, progress and the series that failed."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

from forecasting import progress
from forecasting.batch import Failure
from forecasting.errors import InputError

REFUSED, SOME_FAILED = 2, 3


def say(*lines: str) -> None:
    """Control characters are dropped, since a file's labels could steer the terminal with them."""
    for line in lines:
        click.echo(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line), err=True)


def say_by_series(notes: Iterable[tuple[str, Sequence[str]]]) -> None:
    """Each series' notes under its name; a note that several series share is said once."""
    owners: dict[str, list[str]] = defaultdict(list)
    for name, own in notes:
        for note in dict.fromkeys(own):
            owners[note].append(name)
    for note, names in owners.items():
        others = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
        say(f"{names[0]}{others}: {note}")


@contextmanager
def progress_bar() -> Iterator[None]:
    """A bar for work that takes over a second. Where standard error is a log, it is redrawn only now and then."""
    from tqdm import tqdm

    pause = 0.1 if sys.stderr.isatty() else 10.0
    layout = "{percentage:3.0f}% |{bar:20}| {desc}, {remaining} left"
    with tqdm(total=1.0, bar_format=layout, delay=max(pause, 1), mininterval=pause, miniters=0, leave=False) as bar:

        def advance(share: float, activity: str) -> None:
            bar.set_description_str(activity, refresh=False)
            bar.update(min(share, 0.9999) - bar.n)

        with progress.listening(advance):
            yield


def refuse_if_none_succeeded(successes: int, failures: Sequence[Failure]) -> None:
    if successes:
        return
    if len(failures) == 1:
        raise InputError(f"{failures[0].name}: {failures[0].reason}")
    _name(failures)
    raise InputError("Every series failed, so there is nothing to write. The reasons are above.")


def finish(failures: Sequence[Failure]) -> None:
    """Call once the results are written: names each failure, and exits with status 3 if there was any."""
    if failures:
        _name(failures)
        raise click.exceptions.Exit(SOME_FAILED)


def _name(failures: Sequence[Failure]) -> None:
    say(*(f"Failed: {failure.name}: {failure.reason}" for failure in failures))
