"""From files or a project, and the flags, to a workspace. A flag replaces one choice. No project file is changed."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import click
from click.core import ParameterSource

from forecasting.cli import terminal
from forecasting.cli.driver_flag import apply_driver_flags
from forecasting.cli.options import Job, needs_hierarchy
from forecasting.cli.reading import STANDARD_INPUT, DataRequest, load_reading
from forecasting.errors import InputError
from forecasting.export.project import drift_warning, open_project
from forecasting.export.project_format import is_project
from forecasting.hierarchy.levels import column_numbers
from forecasting.models import Model
from forecasting.planning.track_record import last_score
from forecasting.reading import Reading, limits
from forecasting.run import HierarchySpec
from forecasting.run.arranging import arranged
from forecasting.text import message, phrase, sentences
from forecasting.workspace import Data, Workspace
from forecasting.workspace.choices import Description, HierarchyChoices
from forecasting.workspace.continuation import Doubt
from forecasting.workspace.hand_tuning import turn_to_series
from forecasting.workspace.new_data import NothingNew, add_reading, later_options, trimming
from forecasting.workspace.workspace import files_title

_FLAGS = {"method": "--reconcile", "set_aside": "--keep-totals"}


class Loaded(NamedTuple):
    """`names` are the ids of the series to write about. The workspace has the first of the `models`.

    `earlier` is the project as it was saved, if newer files follow it.
    """

    space: Workspace
    names: tuple[str, ...]
    earlier: Workspace | None
    models: tuple[Model, ...]


def load(job: Job, saved_series: bool = False, node_names: bool = True, anyway: bool = False) -> Loaded:
    """--series picks rows and changes no number. Without it all are taken, or with `saved_series` a project's own.

    With --levels the rows are the hierarchy's nodes, by their places in it, unless `node_names` is turned off.
    """
    data, from_project = job.data, is_project_file(job.data.files[0])
    space, earlier = _from_project(data, anyway) if from_project else (_from_tables(data, job.drivers), None)
    space.workers = job.workers
    space.chosen_horizon = job.horizon or space.chosen_horizon
    space.season_length = job.season_length or space.season_length
    space.events = space.events.changed(**job.events, **({"marked": ()} if "disruption" in job.events else {}))
    if edits := {name: getattr(data.edits, name) for name in ("start", "end", "gaps") if _given(name)}:
        space.edit(space.edits.model_copy(update=edits))
    drivers = apply_driver_flags(space, job)
    if data.measure:
        for name in data.series or set(space.dataset.names) - drivers:
            space.choose(Description, name, **data.measure)
        space.edit(space.edits)
    models = _apply_model_flags(space, job, _apply_hierarchy_flags(space, job, drivers))
    as_nodes = node_names and job.levels is not None
    space.defaults = replace(space.defaults, node_names=as_nodes)

    if data.series:
        names = tuple(dict.fromkeys(_id_of(space, name) for name in data.series))
    elif from_project and saved_series and job.levels is None:
        names = (space.series_name,)
    else:
        names = tuple(
            name for name in (space.results.hierarchy.ids if as_nodes else space.results.ids) if name not in drivers
        )
    if space.series_name not in names:
        turn_to_series(space, names[0])
    return Loaded(space, names, earlier, models)


def say_of_hierarchy(space: Workspace, names: tuple[str, ...]) -> None:
    """What a command says first, if any of its series is reconciled."""
    if any(map(space.results.is_reconciled, names)):
        with terminal.progress_bar():
            space.results.prepare(names)
        terminal.say(*space.results.hierarchy_notes)
        terminal.warn(*space.results.hierarchy_warnings)


def is_project_file(name: str) -> bool:
    """Only a regular file is looked into, since a pipe cannot be read twice."""
    if not Path(name).is_file():
        return False
    with open(name, "rb") as file:
        return is_project(file.read(64))


def _given(parameter: str) -> bool:
    return click.get_current_context().get_parameter_source(parameter) is not ParameterSource.DEFAULT


def _id_of(space: Workspace, name: str) -> str:
    """A series may be asked for by its id, or as the output calls it."""
    ids = () if name in space.dataset else space.results.all_ids
    found = next((one for one in ids if name in (one, space.title_of(one))), None)
    return found or space.dataset.names[space.dataset.row(name)]


def _from_tables(data: DataRequest, drivers: tuple[str, ...]) -> Workspace:
    # A doubt about a driver's values concerns whatever it drives.
    reading = load_reading(replace(data, series=data.series and (*data.series, *drivers)))
    title = files_title([STANDARD_INPUT if name == "-" else Path(name).name for name in data.files])
    return Workspace(
        Data(title, reading.dataset, reading.notes, reading.warnings, options=data.options.keeping(reading.layout))
    )


def _from_project(data: DataRequest, anyway: bool) -> tuple[Workspace, Workspace | None]:
    """Any files after the project are newer data for it."""
    path, newer = Path(data.files[0]), data.files[1:]
    with path.open("rb") as file:
        space = open_project(file.read(limits.FILE_BYTES + 1), path.name)
    earlier = space.snapshot() if newer else None
    terminal.say(message("command.opened_project", "Opened the project {name}.", name=path.name), *space.changes())
    if newer:
        reading = load_reading(replace(data, files=newer), lambda files: later_options(space.data, files, data.options))
        _add(space, reading, ", ".join(Path(name).name for name in newer), anyway)
    elif drift := drift_warning(space):
        terminal.warn(drift)
    terminal.say(*last_score(space.comparable_archive, space.series))
    return space, earlier


def _add(space: Workspace, reading: Reading, title: str, anyway: bool) -> None:
    """A scheduler may well bring the same file again, so that is no error."""
    try:
        update = add_reading(space, reading, title, anyway)
    except NothingNew:
        terminal.say(message("newer.again", "The project has all that {title} holds already.", title=title))
        terminal.warn(*trimming(space))
    except Doubt as doubt:
        advice = phrase("Choose another file, or add this one with musim update --anyway.")
        raise InputError(sentences(doubt.message, advice)) from doubt
    else:
        terminal.say(update.sentence, *update.overtaken)
        terminal.warn(*(warning for warning in update.warnings if warning not in reading.warnings))


def _apply_hierarchy_flags(space: Workspace, job: Job, drivers: set[str]) -> bool:
    """--levels makes the hierarchy of record. Says whether its own model is then the one in use."""
    dataset, saved, changes = space.dataset, space.chosen(HierarchyChoices), dict(job.hierarchy)
    if job.levels is None and not saved.of_record:
        if "restate" in changes:
            space.choose(HierarchyChoices, restate=changes.pop("restate"))
        if changes:
            raise needs_hierarchy(next(_FLAGS.get(name, f"--{name.replace('_', '-')}") for name in changes))
        return False

    def column(name: str) -> str:
        return dataset.key_names[column_numbers(dataset, [name])[0]]

    if job.levels is not None:
        is_proposal = job.levels == ("auto",) and "auto" not in dataset.key_names
        changes["levels"] = None if is_proposal else tuple(map(column, job.levels))
    if "where" in changes:
        changes["where"] = {column(name): value for name, value in changes["where"].items()}
    if drivers:
        changes["leave_out"] = (*changes.get("leave_out", saved.leave_out), *sorted(drivers))
    if changes:
        # A page passes over a choice that does not fit the data, but a flag that does not is refused.
        arranged(dataset, saved.changed(**changes).spec, space.season_length)
    space.choose(HierarchyChoices, **changes, of_record=True)
    return saved.of_record or saved.spec.model != HierarchySpec().model


def _apply_model_flags(space: Workspace, job: Job, of_hierarchy: bool) -> tuple[Model, ...]:
    saved = space.chosen(HierarchyChoices)
    models = (
        job.models(saved.model, saved.model_named) if of_hierarchy else job.models(space.model_name, space.settings_of)
    )
    if not of_hierarchy or job.model_names:
        space.use(models[0])
    if saved.of_record:
        model = models[0] if of_hierarchy else space.tested()
        settings = saved.settings | {model.name: model.model_dump(exclude_defaults=True)}
        space.choose(HierarchyChoices, model=model.name, settings=settings)
    return models
