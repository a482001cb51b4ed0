"""One user's data and choices: what all pages share, and what a project file keeps."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

from forecasting.batch import Workers
from forecasting.errors import InputError
from forecasting.evaluation.origins import OriginChoices, usual_holdout
from forecasting.events import Events
from forecasting.models import Model, make_model
from forecasting.planning import ForecastOfRecord, Plan, SavedForecast
from forecasting.planning.archive import Archive
from forecasting.planning.years import first_months
from forecasting.reading import Edits, Reading, ReadOptions, Source, read
from forecasting.reading.misreading import MISREAD
from forecasting.run import Results, SeriesSpec, Spec, run
from forecasting.series import Dataset, Series
from forecasting.text import message, phrase
from forecasting.workspace.choices import (
    Assumptions,
    Choices,
    CompareChoices,
    Description,
    HeldValues,
    HeldWhenLeft,
    HierarchyChoices,
    PlanChoices,
    TextbookChoices,
)
from forecasting.workspace.published_totals import with_totals_in_step

C = TypeVar("C", bound=Choices)
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Data:
    """A dataset as it was read, before any edit. `reading` and `sources` are absent once it comes from a project.

    `sample` is its key among the samples, if it is one. A workspace starts with its `presets` and `forecasts`.
    """

    title: str
    dataset: Dataset
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    credit: str = ""
    season_length: int | None = None
    reading: Reading | None = None
    sources: tuple[Source, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    sample: str = ""
    presets: tuple[Choices, ...] = ()
    forecasts: tuple[SavedForecast, ...] = ()

    @classmethod
    def read(cls, *sources: Source, options: ReadOptions | None = None) -> Data:
        options = options or ReadOptions()
        reading = read(*sources, options=options)
        return cls(
            files_title([source.name for source in sources]),
            reading.dataset,
            reading.notes,
            reading.warnings,
            reading=reading,
            sources=sources,
            options=options.keeping(reading.layout),
        )

    @property
    def doubts(self) -> tuple[str, ...]:
        """The reader's warnings that the whole file may have been misread."""
        return tuple(warning for warning in self.warnings if getattr(warning, "code", "") == MISREAD)


class Workspace:
    """The editor of a `Spec`, with the data that it is for. Unset choices (None) follow the series.

    A series is known by its id, which never changes. The user may give it a title to be shown by. A project keeps all
    but `scratch`, and the `defaults` and `workers` of whichever page, command or program is using it.
    """

    def __init__(self, data: Data, defaults: Spec | None = None, workers: Workers | None = None) -> None:
        self.model_name, self.defaults, self.workers = "auto", defaults or Spec(), workers
        self.load(data)

    def load(self, data: Data) -> None:
        """Start afresh on other data. Only the choice of model carries over."""
        self.data, self.dataset, self.edits = data, data.dataset, Edits()
        self.series_name = data.dataset.foremost
        self.season_length = data.season_length
        self.chosen_horizon: int | None = None
        self.chosen_holdout: int | None = None
        self.events = Events()
        self.models: dict[str, Model] = {}
        self.plans: dict[str, Plan] = {}
        self.saved_forecasts: tuple[SavedForecast, ...] = data.forecasts
        # By section and series; the series is empty where the choice is the whole dataset's.
        self.choices: dict[tuple[str, str], Choices] = {(made.section, ""): made for made in data.presets}
        self._scratch: dict[type, Any] = {}
        self._run: tuple[object, Results] | None = None

    def snapshot(self) -> Workspace:
        """A copy that later choices do not reach, for work on another thread or work that may be refused."""
        other = copy.copy(self)
        vars(other).update({name: dict(held) for name, held in vars(self).items() if isinstance(held, dict)})
        return other

    def become(self, other: Workspace) -> None:
        """Take over another's data and choices, all at once."""
        vars(self).update(vars(other), defaults=self.defaults, workers=self.workers)

    def edit(self, edits: Edits, data: Data | None = None) -> None:
        """Apply edits, to the same data or to a new reading of it. If they are refused, nothing changes."""
        data = data or self.data
        self.dataset = self._edited(data, edits)
        self.data, self.edits = data, edits
        self.keep_a_series()
        self.refresh_drivers()

    def _edited(self, data: Data, edits: Edits) -> Dataset:
        dataset = with_totals_in_step(data.dataset, edits).edits.apply(data.dataset)
        measures = {
            name: dataset.measures[dataset.row(name)].changed(**changes)
            for name, said in self.chosen_by_series(Description).items()
            if (changes := said.model_dump(exclude={"title"}, exclude_none=True)) and name in dataset
        }
        return dataset.with_measures(measures) if measures else dataset

    def changes(self, series: str | None = None) -> tuple[str, ...]:
        """A sentence for each edit and what followed from it, or for each that bears on one series."""
        parts, in_step = (
            self.results.parts_of(series) if series else [None],
            with_totals_in_step(self.data.dataset, self.edits),
        )
        return tuple(dict.fromkeys(said for one in parts for said in (*self.edits.describe(one), *in_step.notes(one))))

    def keep_a_series(self) -> None:
        """Turn to another if the chosen one has gone, as a total does with its level."""
        if self.series_name not in self.dataset and self.series_name not in self.results:
            self.series_name = self.dataset.foremost

    def uncut(self) -> Workspace:
        """A snapshot whose series run on past any chosen end, as drivers do."""
        other = self.snapshot()
        if self.edits.end:
            other.dataset = self._edited(self.data, self.edits.model_copy(update={"end": None}))
        return other

    def refresh_drivers(self) -> None:
        """Drivers follow their series through corrections and newer data. One whose series has gone stays as it was."""
        if any(driver.source for driver in self.events.drivers):
            whole = self.uncut()
            self.events = self.events.with_drivers(
                driver.following(whole.series_of(driver.source)) if driver.source in whole.dataset else driver
                for driver in self.events.drivers
            )

    @property
    def is_textbook(self) -> bool:
        return self.events == Events.off()

    def set_textbook(self, wanted: bool) -> None:
        """Turn off all handling of events, without losing the user's own."""
        if wanted != self.is_textbook:
            events = Events.off() if wanted else self.chosen(TextbookChoices).set_aside
            self.choose(TextbookChoices, set_aside=self.events if wanted else Events())
            self.events = events
            self.refresh_drivers()

    def chosen(self, kind: type[C], series: str | None = None) -> C:
        """The choices of one kind. Those that each series has are the chosen series', unless another is named."""
        return cast(C, self.choices.get(self._place(kind, series)) or kind())

    def choose(self, kind: type[Choices], series: str | None = None, /, **changes: Any) -> None:
        """Change some choices of one kind. If they are refused, nothing changes."""
        changed = self.chosen(kind, series).changed(**changes)
        if changed == kind():
            self.choices.pop(self._place(kind, series), None)
        else:
            self.choices[self._place(kind, series)] = changed
        if kind is HierarchyChoices:
            self.keep_a_series()

    def chosen_by_series(self, kind: type[C]) -> dict[str, C]:
        """Of every series that has made any."""
        return {series: made for (_, series), made in self.choices.items() if isinstance(made, kind)}

    def _place(self, kind: type[Choices], series: str | None) -> tuple[str, str]:
        return kind.section, (series or self.series_name) if kind.per_series else ""

    def scratch(self, kind: type[T]) -> T:
        """This data's one object of a kind, made on first use: a page's working memory, which no project keeps."""
        if kind not in self._scratch:
            self._scratch[kind] = kind()
        return self._scratch[kind]

    def describe(self, series: str | None = None, /, **changes: Any) -> None:
        """Set the `title`, `kind` or `unit` of a series, by default the chosen one. None goes back to the file's."""
        name = series or self.series_name
        if "title" in changes:
            changes["title"] = self._free_title(name, changes["title"])
        self.choose(Description, name, **changes)
        self.edit(self.edits)

    def _free_title(self, name: str, typed: str | None) -> str | None:
        title = " ".join((typed or "").split())
        if title in ("", name):
            return None
        if any(title in (other, self.title_of(other)) for other in self.results.all_ids if other != name):
            template = "There is already a series named {name:quoted}. Choose another name."
            raise InputError(message("series.title_taken", template, name=title))
        return title

    @property
    def spec(self) -> Spec:
        return self.results.spec

    @property
    def results(self) -> Results:
        """Pages ask for it many times over, so it is made again only when something that it is made from changes."""
        state = (
            (id(self.dataset), self.data, self.defaults, self.workers, self.series_name, self.model_name, self.events),
            (self.chosen_horizon, self.chosen_holdout, self.season_length),
            *(tuple(held.items()) for held in (self.models, self.plans, self.choices)),
        )
        if not self._run or self._run[0] != state:
            self._run = state, run(self.dataset, self._spec(), self.workers, bool(self.data.doubts))
        return self._run[1]

    def _spec(self) -> Spec:
        model, hierarchy, compare = self.tested(), self.chosen(HierarchyChoices), self.chosen(CompareChoices)
        held = {name: left.holding(model) for name, left in self.chosen_by_series(HeldWhenLeft).items()}
        held[self.series_name], described = self.model, self.chosen_by_series(Description)

        def said_of(name: str) -> SeriesSpec:
            words = dict(described[name]) if name in described else {}
            own = held[name] if held.get(name, model) != model else None
            return SeriesSpec(**words, model=own, plan=self.plans.get(name) or Plan())

        said = ((name, said_of(name)) for name in sorted({*described, *self.plans, *held}))
        return replace(
            self.defaults,
            model=model,
            events=self.events,
            horizon=self.chosen_horizon or self.defaults.horizon,
            test=OriginChoices(self.chosen_holdout, compare.origins, compare.spacing),
            season_length=self.season_length,
            first_month=self.first_month,
            hierarchy=hierarchy.spec,
            reconciled=self.defaults.reconciled or (hierarchy.of_record and len(self.dataset) > 1),
            series=tuple((name, one) for name, one in said if one != SeriesSpec()),
            **dict(self.chosen(Assumptions)),
        )

    def as_hierarchy(self) -> Workspace:
        """A snapshot in which the hierarchy is of record, and its nodes go by their places in it."""
        other = self.snapshot()
        other.defaults = replace(self.defaults, reconciled=True, node_names=True)
        return other

    @property
    def record(self) -> ForecastOfRecord:
        """The chosen series' forecast of record."""
        return self.results[self.series_name]

    @property
    def archive(self) -> Archive:
        saved = self.saved_forecasts
        return saved if isinstance(saved, Archive) else Archive(saved)

    @property
    def comparable_archive(self) -> Archive:
        return self.archive.comparable(self.results.redrawn)

    @property
    def alone(self) -> ForecastOfRecord:
        """The chosen series by itself, with nothing worked out."""
        return self.results.alone(self.series_name)

    def title_of(self, name: str) -> str:
        return self.results.title(name)

    def series_of(self, name: str) -> Series:
        return self.results.series(name)

    @property
    def series(self) -> Series:
        return self.series_of(self.series_name)

    @property
    def history(self) -> Series:
        """What models learn from. It is the `series` as published, unless its boundaries moved."""
        return self.results.history(self.series_name)

    @property
    def horizon(self) -> int:
        return self.results.horizon(self.series)

    @property
    def first_month(self) -> int:
        """In which the user's years start. One that would split this data's periods gives way to January."""
        month = self.chosen(PlanChoices).first_month
        return month if month in first_months(self.dataset.frequency) else 1

    @property
    def holdout(self) -> int:
        """0 means that nothing is held out."""
        return usual_holdout(self.series) if self.chosen_holdout is None else self.chosen_holdout

    @property
    def plan(self) -> Plan:
        """The chosen series' target, capacity and scenarios. Each series has its own."""
        return self.plans.get(self.series_name) or Plan()

    @plan.setter
    def plan(self, plan: Plan) -> None:
        self.plans[self.series_name] = plan

    @property
    def model(self) -> Model:
        return self.settings_of(self.model_name)

    def settings_of(self, name: str) -> Model:
        """A model as the user has set it up."""
        return self.models.get(name) or make_model(name)

    def tested(self, name: str | None = None) -> Model:
        """The chosen model, or the one named, without the values that were tuned on all the data."""
        return self.chosen(HeldValues).released(self.settings_of(name or self.model_name))

    def use(self, model: Model) -> None:
        self.model_name, self.models[model.name] = model.name, model


def files_title(names: Sequence[str]) -> str:
    first, *more = names
    return phrase("{first} and {count} more", first=first, count=len(more)) if more else first
