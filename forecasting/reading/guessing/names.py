"""Which columns of text name the rows, and how. Flags and remarks would only cut a series in pieces."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

import numpy as np

from forecasting.reading import vocabulary
from forecasting.reading.files.grid import Integers, firsts
from forecasting.reading.layout import keys, labels
from forecasting.reading.layout.frame import Frame
from forecasting.reading.layout.labels import Labels, count_distinct, group, series_of
from forecasting.reading.log import Log
from forecasting.reading.table_layout import Band, TableLayout
from forecasting.series import Flags
from forecasting.text import first_few, message

_SAMPLE_LABELS = 50
_REVISED_SHARE = 0.1
"""A flag may tell this share of rows apart, where a provisional value stands beside the final one."""
_FEWEST_ROWS = 6
_MANY_PIECES = 1.5
_MANY_COLUMNS = 40
_LEAST_SHARE_INDENTED, _COUNTING_SHARE = 0.1, 0.7


def with_spare_aside(lines: list[Labels], spare: Collection[int]) -> list[Labels]:
    return [replace(line, aside=True) if line.place in spare and not line.insisted else line for line in lines]


def with_row_names(
    frame: Frame, kept: Flags, when: Integers, spare: Collection[int], log: Log
) -> tuple[TableLayout, list[Labels]]:
    """The table with its columns of names and their manner settled, and the names of the `kept` rows."""
    written = with_spare_aside([frame.labels(column, frame.rows) for column in frame.label_columns], spare)
    # A wide table may have a column of flags beside each of thousands of series.
    written = [line for line in written if not (line.aside and len(written) > _MANY_COLUMNS and is_remark(line))]
    numbered = (
        [] if when.any() else [line.place for line, names in pairwise(written) if _numbers_rows(line, names, kept)]
    )
    bands = [
        Band(line.place + 1, line.place + 1, "names", nested=_nests(frame, line), numbered=line.place in numbered[:1])
        for line in written
    ]
    told = [band for band in frame.table.columns if band.told]
    table = frame.table.with_role("columns", frame.table.at("columns", "names"), "nothing")
    frame = replace(
        frame, table=table.with_bands("columns", [*bands, *told]), label_columns=[line.place for line in written]
    )

    lines, headings = keys.written_names(frame, kept, Log())
    lines = with_spare_aside(lines, spare)
    carried = _carried(frame, lines, when)
    lines = labels.with_one_spelling(keys.carried_names(frame, lines, when, carried), when, Log())
    lines = [line for line in without_remarks(lines, when, log) if line.ids.any() or not line.aside]
    used = {line.place for line in lines}
    # Labels that stand only on rows of their own are headings, or the parents of indented ones.
    bands = [
        replace(band, carried=band.first - 1 in carried) for band in bands if band.first - 1 in used or band.numbered
    ]
    table = table.with_bands("columns", [*bands, *told])

    # Rows with a label and no values head a group if the table opens with one, or if names repeat without them.
    groups = keys.heading_names(frame, headings, kept) if headings.any() else []
    needed = groups and labels.repeats([*groups, *lines], when) < labels.repeats(lines, when)
    needed = needed or any(line.marks_forecasts for line in groups)
    if needed or table.headings or (groups and lines and groups[-1].ids.all() and not when.any()):
        return replace(table, headings=True), groups + lines
    return table, lines


def _numbers_rows(line: Labels, names: Labels, kept: Flags) -> bool:
    """A 12 before a country is its place in this month's list, and next month may be a 13."""
    is_outline = any(re.fullmatch(r"\d+\.\d+\.?", text) for text in line.texts)
    if line.insisted or names.aside or is_outline or vocabulary.CODE.search(vocabulary.folded(line.name)):
        return False
    numbers = np.array([int(text.rstrip(".)")) if keys.ROW_NUMBER.fullmatch(text) else 0 for text in line.texts])[
        line.ids
    ]
    numbered = (numbers > 0) & kept
    return bool(
        numbered.sum() >= 3
        and (np.diff(numbers[numbered]) == 1).mean() >= _COUNTING_SHARE
        and names.ids[numbered].all()
    )


def _nests(frame: Frame, line: Labels) -> bool:
    """Whether indentation is nesting rather than padding or stray spaces, with which a label's depth varies."""
    if line.aside:
        return False
    depths = frame.depths(line.place)
    written = depths[depths >= 0]
    if not written.any() or not 2 <= len(levels := np.unique(written)) <= labels.DEEPEST:
        return False
    lengths = {
        len(text.rstrip())
        for text in frame.cells.grid.texts.take(np.unique(frame.cells.codes[frame.rows, line.place])).to_pylist()
    }
    right_aligned = len(lengths - {0}) == 1 and len(levels) > 2
    stray = len(levels) == 2 and levels[1] - levels[0] == 1 and (written == levels[1]).sum() < 2
    varies = ((line.ids[1:] == line.ids[:-1]) & (depths[1:] != depths[:-1]) & (line.ids[1:] > 0)).any()
    deep = (np.diff(written) > 0).any() and (written > levels[0]).mean() >= _LEAST_SHARE_INDENTED
    return bool(deep and not (right_aligned or stray or varies))


def _carried(frame: Frame, lines: list[Labels], when: Integers) -> list[int]:
    """The columns whose labels are written once for a group. Filling a blank must not make two series one."""
    places, current = frame.having("columns", "names", "carried"), lines
    for position, line in enumerate(lines):
        if line.aside or line.place in places or line.place in [other.place for other in lines[:position]]:
            continue
        outer = [other for other in current[:position] if not other.aside]
        if ((line.ids[1:] == line.ids[:-1]) & (line.ids[1:] > 0) & labels.unchanged(outer, len(when))[1:]).any():
            continue
        trial = current if line.ids.all() else keys.carried_names(frame, lines, when, [*places, line.place])
        if trial is current or labels.repeats(trial, when) <= labels.repeats(current, when):
            places, current = [*places, line.place], trial
    return places


def without_remarks(lines: list[Labels], when: Integers, log: Log) -> list[Labels]:
    """A column that tells rows of one period apart stays a key, whatever its title."""
    kept = list(lines)
    combination = series_of(lines, len(when))
    samples = firsts(combination)
    dropped = []
    for line in sorted(lines, key=lambda line: (not is_remark(line), -line.place)):
        others = [other for other in kept if other is not line]
        with_it, without = (series_of([one.take(samples) for one in some], len(samples)) for some in (kept, others))
        adds_series = with_it.max() > without.max()
        rows_told_apart = _rows_told_apart(with_it, without, combination, when) if adds_series else 0
        only_cuts = adds_series and not rows_told_apart
        identifies = only_cuts and not line.aside and vocabulary.IDENTIFIER.search(vocabulary.folded(line.name))
        if line.insisted or identifies or line.marks_forecasts:
            continue
        allowed = _REVISED_SHARE * len(when) if _marks_revisions(line) else 0
        if (is_remark(line) and rows_told_apart <= allowed) or (
            only_cuts and _is_no_name(line, without[combination], when, log)
        ):
            kept = others
            dropped.append(line)
    if names := [line.name or line.used[0] for line in dropped[::-1] if line.used]:
        log.note(
            message(
                "labels.remarks",
                "Flags and remarks were not used to name series: {names:quoted}.",
                names=first_few(names, 6),
            )
        )
    return kept


def _rows_told_apart(with_it: Integers, without: Integers, combination: Integers, when: Integers) -> int:
    return count_distinct([with_it[combination], when]) - count_distinct([without[combination], when])


def is_remark(line: Labels) -> bool:
    title = vocabulary.folded(line.name)
    if line.insisted or vocabulary.METADATA.search(title) or vocabulary.RELEASE.search(title):
        return not line.insisted
    titled_so = vocabulary.REMARK.search(title) and (
        len(vocabulary.title_terms(title)) == 1 or line.aside or title.startswith("obs")
    )
    if titled_so and line.aside:
        return True
    return bool(titled_so or line.aside) and (not line.ids.all() or _only_status(line))


def _only_status(line: Labels) -> bool:
    return all(vocabulary.STATUS.fullmatch(vocabulary.folded(text)) for text in line.used[:_SAMPLE_LABELS])


def _marks_revisions(line: Labels) -> bool:
    """Whether it holds only statuses such as "provisional", or dates of release."""
    if not is_remark(line):
        return False
    return _only_status(line) or all(re.match(r"\d{1,4}[-/.]\d", text) for text in line.used[:_SAMPLE_LABELS])


def _is_no_name(line: Labels, series: Integers, when: Integers, log: Log) -> bool:
    """Whether a label that never tells two values of one period apart is a remark. If not, it names series."""
    order = np.lexsort((when, series))
    pieces = group([series[order], line.ids[order]], len(when))
    runs, count, wholes = 1 + np.count_nonzero(np.diff(pieces)), int(pieces.max()) + 1, int(series.max()) + 1
    occasional_flag = not line.ids.all() and count <= 2 * wholes and _only_status(line)
    if line.aside or occasional_flag:
        return True
    name = line.name or line.used[0]
    comes_and_goes = runs > count or len(when) < 2 * count
    if comes_and_goes and len(when) >= _FEWEST_ROWS and count > _MANY_PIECES * wholes:
        log.warn(
            message(
                "labels.changes_within_series",
                "{name:quoted} changes from period to period within a series, so it was not used to name series.",
                name=name,
            )
        )
        return True
    log.warn(
        message(
            "labels.maybe_renamed",
            "Some series differ only in {name:quoted}, and never share a period. If they are one series that was "
            "renamed, sum them.",
            name=name,
        )
    )
    return False
