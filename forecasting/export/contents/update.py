"""What the last update did to the forecast, and how the forecasts on record have moved and fared."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np
import pandas as pd

from forecasting.charts.drawing import Drawing, Mark
from forecasting.charts.style import PALETTE
from forecasting.export.bars import Bar, Bars
from forecasting.export.document import Block, Table, Text
from forecasting.numerics.percentages import percent_change
from forecasting.periods import Frequency
from forecasting.planning import phrases, tables, years
from forecasting.planning.archive import Revision
from forecasting.planning.track_record import outcomes_by_step
from forecasting.series import Series
from forecasting.text import Message, message, phrase, plural, sentences
from forecasting.text.columns import table, titles
from forecasting.text.numbers import decimals_for, format_with
from forecasting.workspace import Workspace
from forecasting.workspace.recording import revisions_of

_STEPS = (
    message("column.previous", "Before"),
    message("column.from_new_data", "New periods"),
    message("column.from_revised_data", "Revised values"),
    message("column.from_other", "Everything else"),
    message("column.current", "Now"),
)
_OTHER = phrase("“Everything else” is your settings and adjustments, and a new release of Musim.")


def revision(space: Workspace, name: str) -> Iterator[Block]:
    """Of one series: each year's forecast before and after, and its waterfall."""
    series, revisions = _actuals(space, name), revisions_of(space, [name])[name]
    if not revisions:
        return
    yield Text(sentences(*(_sentence(series, one) for one in revisions)), "lead")
    for one in revisions:
        yield _waterfall(one, years.year_title(one.period, years.is_averaged(series)))
    if any(one.from_other for one in revisions):
        yield Text(_OTHER, "aside")


def revision_table(space: Workspace, names: Sequence[str]) -> Iterator[Table]:
    """A row for each series and year."""
    rows = [(name, one) for name, revisions in revisions_of(space, names).items() for one in revisions]
    if rows:
        columns = {
            message("column.year", "Year"): [years.label_of(one.period) for _, one in rows],
            **dict(zip(_STEPS, np.transpose([_rounded(one) for _, one in rows]), strict=True)),
            message("column.change_percent", "Change (%)"): [_change(one) for _, one in rows],
        }
        index = titles((space.title_of(name) for name, _ in rows), message("column.series", "Series"))
        yield Table(table(columns, index), phrase("Each year's forecast, before and after its series' last update"))


def _actuals(space: Workspace, name: str) -> Series:
    """An interpolated value is no actual."""
    return space.series_of(name).amounts().reported()


def _change(one: Revision) -> float:
    return percent_change(one.current, one.previous)


def _sentence(series: Series, one: Revision) -> Message:
    unit, before = phrases.unit_of(series), phrase("the forecast before")
    # A rate's change in percent would be taken for points.
    change = np.nan if series.kind == "rate" else _change(one)
    values = {
        "year": years.label_of(one.period),
        "amount": phrases.amount(one.current, unit),
        "compared": phrases.compared(change, one.previous, before, unit),
    }
    if years.positions_of(series, one.period).stop <= len(series):
        return message("update.came_in", "{year} came in at {amount}, {compared}.", **values)
    return message("update.moved", "The forecast for {year} is now {amount}, {compared}.", **values)


def _rounded(one: Revision) -> list[float]:
    """The five steps as they are shown. The largest part takes up the others' rounding, so that they add up."""
    steps = (one.previous, one.from_new_data, one.from_revised_data, one.from_other, one.current)
    rounded = np.round(steps, decimals_for(one.current))
    rounded[1 + np.argmax(np.abs(steps[1:4]))] += rounded[4] - rounded[:4].sum()
    return rounded.round(decimals_for(one.current)).tolist()


def _waterfall(one: Revision, title: Message) -> Bars:
    (*steps, current), pattern = _rounded(one), f",.{decimals_for(one.current)}f"
    levels = list(accumulate(steps))
    moves = zip(_STEPS[1:], steps[1:], levels[1:], levels, strict=False)
    bars = [
        Bar(_STEPS[0], format_with(steps[0], pattern), steps[0], is_total=True),
        *(
            Bar(name, format_with(step, f"{'+' if step else 'z'}{pattern}"), end, start)
            for name, step, end, start in moves
        ),
        Bar(_STEPS[-1], format_with(current, pattern), current, is_total=True),
    ]
    return Bars(phrase("{title}: what moved the forecast", title=title), bars)


def movement(space: Workspace, name: str) -> Iterator[Drawing]:
    """How the forecasts of the last three years on record have moved from update to update."""
    series = _actuals(space, name)
    saved = space.archive.of(name, series.end)
    if len(saved) < 2:
        return
    origins, marks = pd.PeriodIndex([one.first - 1 for one in saved]), []
    for back, colour in zip((1, 0, -1), PALETTE, strict=False):
        year = years.year_of(saved[-1].first, space.first_month) + back
        figures = np.array([one.year_figure(year, series) for one in saved])
        # The first figure that is all actual ends the line.
        is_open = np.r_[True, origins[:-1].asi8 < year.asfreq(origins.freq, "end").ordinal]
        if (shown := is_open & np.isfinite(figures)).sum() > 1:
            marks.append(
                Mark(years.year_title(year, years.is_averaged(series)), origins[shown], figures[shown], colour)
            )
    if marks:
        caption = phrase("Each year's forecast, by the last period of data that it had")
        yield Drawing(caption, marks, unit=phrases.unit_title(series.measure.unit))


def forecasts_on_record(space: Workspace, name: str) -> Iterator[Block]:
    """Each period's actual value, beside what the latest forecasts said of it."""
    series = _actuals(space, name)
    if saved := space.archive.of(name, series.end)[-12:]:
        periods = pd.period_range(saved[0].first, max(one.periods[-1] for one in saved), name=tables.PERIOD)
        columns = {
            phrase("Data to {period}", period=one.first - 1): pd.Series(one.forecast, one.periods).reindex(periods)
            for one in reversed(saved)
        }
        actual = {tables.ACTUAL: series.to_pandas().reindex(periods)}
        yield Table(table(actual | columns, periods), phrase("The forecasts on record"))


def track_record(space: Workspace, names: Sequence[str]) -> Iterator[Block]:
    """By periods ahead, over all these series. Medians, since one small series' percentages would swamp a mean."""
    archive = space.comparable_archive
    seen = outcomes_by_step(archive, (_actuals(space, name) for name in names if archive.last(name)))
    if seen.empty:
        return
    sizes = seen[["forecast", "naive", "model"]].abs().assign(ahead=seen["ahead"])
    sizes["adjusted"] = sizes["forecast"].where(sizes["model"].notna())
    yield Text(sentences(*_track_sentences(sizes, 100 * seen["inside"].mean())), "lead")
    steps, medians = seen.groupby("ahead"), sizes.groupby("ahead").median()
    columns = {
        message("column.values_in", "Values"): steps.size(),
        message("column.median_error_percent", "Median error (%)"): medians["forecast"],
        message("column.naive_error_percent", "Seasonal naive's (%)"): medians["naive"],
        message("column.lean_percent", "Forecast on actual (%)"): steps["forecast"].median(),
        message("column.inside_percent", "In the 80% range (%)"): 100 * steps["inside"].mean(),
    }
    if sizes["adjusted"].notna().any():
        columns[message("column.adjusted_error_percent", "Where adjusted: yours (%)")] = medians["adjusted"]
        columns[message("column.model_error_percent", "Where adjusted: the model's (%)")] = medians["model"]
    frame = table(columns, medians.index).set_axis(_ahead(space.dataset.frequency, medians.index))
    yield Table(frame, phrase("How the forecasts on record fared, by how far ahead they were made"))


def _ahead(frequency: Frequency, steps: pd.Index) -> pd.Index:
    return titles(map(frequency.count, steps), message("column.ahead", "Ahead"))


def _track_sentences(sizes: pd.DataFrame, inside: float) -> Iterator[Message]:
    yield plural(
        "track.errors",
        "Across {count} forecast value that has come in, the median error was {error:percent}, against {naive:percent} "
        "for repeating the year before (seasonal naive). The 80% range held {inside:.0f}%.",
        "Across {count} forecast values that have come in, the median error was {error:percent}, against "
        "{naive:percent} for repeating the year before (seasonal naive). The 80% range held {inside:.0f}%.",
        len(sizes),
        error=sizes["forecast"].median(),
        naive=sizes["naive"].median(),
        inside=inside,
    )
    if sizes["adjusted"].notna().any():
        template = "Where you adjusted them it was {yours:percent}, against {model:percent} for the model's own."
        yield message("track.adjusted", template, yours=sizes["adjusted"].median(), model=sizes["model"].median())


def adjustments(space: Workspace, name: str) -> Iterator[Block]:
    """Those of one series whose periods have all come in."""
    series = _actuals(space, name)
    judged = [one for one in space.spec.of(name).plan.overrides if np.isfinite(one.outcome(series))]
    if not judged:
        return
    actual, own, replaced = np.transpose([(one.outcome(series), one.value, one.replaced) for one in judged])
    helped = np.abs(own - actual) < np.abs(replaced - actual)
    yield Text(
        plural(
            "override.record",
            "Of your {count} adjustment whose periods are in, {helped} came nearer than the model.",
            "Of your {count} adjustments whose periods are in, {helped} came nearer than the model.",
            count=len(judged),
            helped=helped.sum(),
        )
    )
    yours, model = message("column.yours", "Yours"), message("column.models_own", "The model's")
    columns = {
        tables.ACTUAL: actual,
        yours: own,
        model: replaced,
        message("column.nearer", "Nearer"): [yours if one else model for one in helped],
        message("column.reason", "Reason"): [one.reason for one in judged],
    }
    labels = titles((one.label(series.frequency) for one in judged), tables.PERIOD)
    yield Table(table(columns, labels), phrase("Your adjustments beside what happened"))
