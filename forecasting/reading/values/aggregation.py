"""Shorter periods into longer ones. The user chooses for amounts; other kinds of series have only one right way."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from forecasting.errors import InputError
from forecasting.measures import find_kind
from forecasting.periods import FREQUENCIES, MONTHLY, YEARLY
from forecasting.reading.cells.period_text import DATE, MONTH
from forecasting.reading.files.grid import Integers
from forecasting.reading.layout.ambiguous_dates import month_numbers
from forecasting.reading.log import Log
from forecasting.reading.options import AGGREGATES, FREQUENCY_ADJECTIVES, FREQUENCY_UNITS, Question, ReadOptions
from forecasting.reading.values.observations import About, Observations, single
from forecasting.reading.vocabulary import pattern
from forecasting.series import Dataset
from forecasting.text import Message, first_few, message, phrase

_STEPS = {1: phrase("daily"), 7: phrase("weekly")}
_RULES = {"rate": "mean", "level": "mean", "cumulative": "last"}
_MONTH_TO_DATE = pattern("mtd month.to.date")
_WEEK, _FEW_DAYS, _FOUR_WEEKS = 7, 12, 28
_WEEKDAY_OF_1970 = 3


def _rules(
    kinds: Sequence[str], names: Sequence[str], question: Message, periods: Message, options: ReadOptions, log: Log
) -> np.ndarray:
    """For each series: sum, mean or last."""
    if options.aggregate is None and "count" in kinds:
        raise Question(question, "aggregate", AGGREGATES)
    rules = np.array([_RULES.get(kind, options.aggregate) for kind in kinds])
    for rule in dict.fromkeys(rules.tolist()):
        own = tuple(name for name, chosen in zip(names, rules == rule, strict=True) if chosen)
        values = {"names": first_few(own, 3), "periods": periods, "series": own}
        findings = {
            "sum": message("values.summed", "Values were added up to make {periods}, for {names:quoted}.", **values),
            "mean": message("values.averaged", "Values were averaged to make {periods}, for {names:quoted}.", **values),
            "last": message(
                "values.last_taken",
                "Running totals were taken at the end of the {periods}, for {names:quoted}.",
                **values,
            ),
        }
        log.note(findings[rule])
    return rules


def coarsened(dataset: Dataset, options: ReadOptions, log: Log) -> Dataset:
    """At the frequency that the user asked for, if that is another."""
    frequency = dataset.frequency
    wanted = FREQUENCIES[options.frequency] if options.frequency else frequency
    if wanted == frequency:
        return dataset
    values = {"frequency": FREQUENCY_ADJECTIVES[frequency], "periods": FREQUENCY_UNITS[wanted]}
    if wanted.per_year > frequency.per_year:
        raise Question(
            message(
                "values.cannot_divide",
                "The data is {frequency}, and cannot be divided into {periods}. Leave the frequency unset.",
                **values,
            ),
            "frequency",
        )
    question = message(
        "values.how_to_aggregate",
        "The data is {frequency}. Say whether to add it up or average it to make {periods}.",
        **values,
    )
    kinds = kinds_of(dataset)
    rules = _rules(kinds, dataset.names, question, FREQUENCY_UNITS[wanted], options, log)[:, None]
    size = frequency.per_year // wanted.per_year
    before = dataset.start.ordinal % size
    padding = (0, 0), (before, -(before + dataset.values.shape[1]) % size)
    groups = np.pad(dataset.values, padding, constant_values=np.nan).reshape(len(dataset), -1, size)
    coarse = np.select([rules == "sum", rules == "mean"], [groups.sum(axis=2), groups.mean(axis=2)], groups[:, :, -1])
    if np.isnan(coarse).all():
        raise InputError(
            message(
                "values.no_whole_period", "The data covers no {periods} in full. Leave the frequency unset.", **values
            )
        )
    log.note(message("values.incomplete_periods", "Incomplete {periods} were left out.", **values))
    # A running total at the end of the year is that year's amount.
    running = "count" if wanted is YEARLY else "cumulative"
    measures = tuple(
        measure.changed(kind=running) if kind == "cumulative" else measure
        for measure, kind in zip(dataset.measures, kinds, strict=True)
    )
    return replace(dataset, values=coarse, start=dataset.start.asfreq(wanted.code), measures=measures)


def kinds_of(dataset: Dataset) -> list[str]:
    rows = zip(dataset.measures, dataset.names, dataset.values, strict=True)
    return [find_kind(measure, name, values, dataset.frequency.per_year) for measure, name, values in rows]


def dates_as_months(found: Observations, about: About, options: ReadOptions, log: Log) -> Observations:
    dated = found.forms == DATE
    days = found if dated.all() else found.take(dated)
    distinct = np.unique(days.counts)
    step = 0
    if len(distinct) > len(np.unique(month_numbers(distinct))):
        gaps = np.diff(np.unique(days.places))
        skips_days = not options.duplicates and gaps.size and np.median(gaps) < _WEEK and len(distinct) > _FOUR_WEEKS
        step = next((step for step in _STEPS if (gaps == step).mean() > 0.5), int(bool(skips_days)))
    if not step:
        if (month_numbers(distinct - 1) == month_numbers(distinct)).any():
            log.note(message("values.date_is_month", "Each date stands for the month that it falls in."))
        return replace(
            found,
            forms=np.where(dated, MONTH, found.forms),
            counts=np.where(dated, month_numbers(found.counts), found.counts),
        )
    question = message(
        "values.how_to_aggregate_days",
        "The data is {frequency}. Say whether to add it up or average it to make months.",
        frequency=_STEPS[step],
    )
    rules = _rules(_kinds_of_days(days, about, step), about.names, question, FREQUENCY_UNITS[MONTHLY], options, log)
    if not dated.all():
        log.note(
            message(
                "values.days_preferred",
                "Values for whole months or years were left out, and the {frequency} ones used.",
                frequency=_STEPS[step],
            )
        )
    # A list of calls or visits skips most days, and may have several on one.
    is_list = bool(step == 1 and np.median(np.unique(month_numbers(distinct), return_counts=True)[1]) < _FEW_DAYS)
    days = single(days, about.names, "D", options.duplicates, log, expected=is_list)
    if step == 7:
        days = _spread_over_days(days, about.week_ending, rules, log)
    return _whole_months(days, rules, _STEPS[step], _FOUR_WEEKS if is_list else _WEEK, log)


def _kinds_of_days(days: Observations, about: About, step: int) -> list[str]:
    order = np.lexsort((days.counts, days.series))
    own = np.split(days.values[order], np.searchsorted(days.series[order], np.arange(1, len(about.names))))
    rows = zip(about.measures, about.names, own, strict=True)
    return [
        "cumulative" if _MONTH_TO_DATE.search(name.lower()) else find_kind(measure, name, values, 365 // step)
        for measure, name, values in rows
    ]


def _spread_over_days(weeks: Observations, ending: bool, rules: np.ndarray, log: Log) -> Observations:
    """Whole weeks would give months of four and of five in turn, which a model would take for a season."""
    if ending:
        log.note(
            message(
                "values.weeks_ending",
                "Each date was taken as the last day of its week, and a week that spans two months was shared between "
                "them by days.",
            )
        )
    else:
        log.note(
            message(
                "values.weeks_starting",
                "Each date was taken as the first day of its week, and a week that spans two months was shared between "
                "them by days.",
            )
        )
    days = weeks.take(np.repeat(np.arange(len(weeks.values)), 7))
    counts = days.counts + np.tile(np.arange(7), len(weeks.values)) - 6 * ending
    return replace(days, counts=counts, values=days.values / np.where(rules == "sum", 7, 1)[days.series])


def _covered_months(days: Integers, longest: int) -> Integers:
    """The months in which the table never goes without a row for over the `longest` pause, nor a week at its end."""
    listed = np.unique(days)
    months = np.unique(month_numbers(listed))
    edges = np.r_[months[0], months[-1] + 1].astype("datetime64[M]").astype("datetime64[D]").astype(int)
    listed = np.r_[edges[0] - 1, listed, edges[1]]
    long = np.flatnonzero(np.diff(listed) > np.r_[np.full(len(listed) - 2, longest), _WEEK] + 1)
    return np.setdiff1d(months, month_numbers(np.r_[listed[long] + 1, listed[long + 1] - 1]))


def _whole_months(days: Observations, rules: np.ndarray, frequency: Message, pause: int, log: Log) -> Observations:
    table = pd.DataFrame(
        {"series": days.series, "month": month_numbers(days.counts), "value": days.values, "day": days.counts}
    )
    ways = {rule: ("value", rule) for rule in ("sum", "mean", "last")}
    months = table.sort_values("day").groupby(["series", "month"]).agg(days=("day", "nunique"), **ways).reset_index()
    # A place that is shut on some days of the week has no values for them, and its months are whole without them.
    open_on = np.ones(7, dtype=bool)
    if np.ptp(days.counts) >= _FOUR_WEEKS:
        open_on = np.bincount((days.counts + _WEEKDAY_OF_1970) % 7, minlength=7) > 0
    first = months["month"].to_numpy().astype("datetime64[M]")
    expected = np.busday_count(first.astype("datetime64[D]"), (first + 1).astype("datetime64[D]"), weekmask=open_on)
    whole = months["days"].to_numpy() >= expected
    # A log that skips days in most months has no row for a day with nobody.
    skips = (pd.Series(~whole).groupby(months["series"]).transform("sum").to_numpy() > 2) & (
        pd.Series(whole).groupby(months["series"]).transform("mean").to_numpy() < 0.5
    )
    if len(np.unique(first)) == 1:
        # So does a month's own sheet, unless it only stops early.
        skips |= months["days"].mean() < np.ptp(days.counts) - 1
    if (skips := skips & np.isin(months["month"], _covered_months(days.counts, pause))).any():
        template = "Most months lack some days, so a day that is not listed was taken to add nothing. Check that."
        log.warn(message("values.absent_days", template))
        whole |= skips
    if not whole.any():
        raise InputError(
            message(
                "values.no_whole_month",
                "The {frequency} data does not cover any month in full. Add the missing days, or give monthly data.",
                frequency=frequency,
            )
        )
    if not open_on.all():
        log.note(
            message(
                "values.closed_days",
                "Values are given for {count} days of the week, so a month is complete without the others.",
                count=int(open_on.sum()),
            )
        )
    if not whole.all():
        incomplete = (pd.Period(month, freq="M") for month in np.unique(first[~whole]))
        log.warn(
            message(
                "values.incomplete_months", "Incomplete months were left out: {months}.", months=first_few(incomplete)
            )
        )
    months = months[whole]
    series = months["series"].to_numpy()
    values = np.select([rules[series] == rule for rule in ways], [months[rule].to_numpy() for rule in ways])
    return Observations(series, np.full(len(series), MONTH), months["month"].to_numpy(), values)
