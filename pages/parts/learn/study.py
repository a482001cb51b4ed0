"""A guided study: its data, its steps, and its published figures beside those obtained."""

from functools import lru_cache

import streamlit as st

from forecasting.lessons.material import Material
from forecasting.lessons.studies import STUDIES, Figure, Study
from forecasting.lessons.studies.handing_in import hierarchy_workspace, study_workspace
from forecasting.lessons.studies.study import figure_table
from forecasting.models import Model
from forecasting.samples import samples
from forecasting.text import phrase, span_label, worded
from forecasting.workspace import Workspace
from forecasting.workspace.choices import LearnChoices, StudyChoices
from parts.compute import working
from parts.data.intake import show_uploader
from parts.display import worded_options
from parts.downloads import show_paper_downloads
from parts.learn.study_steps import STEPS
from parts.messages import escape, show_warnings, showing_errors
from parts.state import bound_choice, open_datasets, workspace
from parts.technical_display import show_caption, show_section, show_sentences, show_statistics_table

# What follows ?lesson= in the address of the list.
STUDY_LIST = "studies"
_REVISED = phrase("These figures are near the study's, but some are revised or missing. The results will differ.")


@lru_cache(maxsize=16)
def _figures(study: Study, material: Material) -> tuple[Figure, ...]:
    return tuple(study.figures(material))


def show_study_list() -> None:
    show_sentences(
        phrase(
            "Five published studies, step by step with their own settings, on their data or on yours. Each ends with "
            "the published figures beside those that you obtain."
        )
    )
    with st.grid(3, min_column_width=260, border=True):
        for study in STUDIES.values():
            with st.container(gap="xsmall"):
                st.markdown(f"**{study.text['title']}**\n\n{study.text['introduction']}")
                show_study_link(study.id, phrase("Start the study"))


def show_study_link(study: str, label: str) -> None:
    st.button(escape(label), f"open_{study}", icon=":material/science:", on_click=_go_to, args=("study", study))


def _go_to(part: str, name: str) -> None:
    """A link to the page that is open would leave the old address in the browser."""
    for other in ("lesson", "study"):
        st.query_params.pop(other, None)
    st.query_params[part] = name


def show_study(name: str) -> None:
    if name not in STUDIES:
        show_warnings([phrase("There is no study named {name:quoted}. Choose one of these.", name=name)])
        show_study_list()
        return
    study = STUDIES[name]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header(study.text["title"], anchor=False)
        label = worded(phrase("All studies"))
        st.button(label, icon=":material/arrow_back:", type="tertiary", on_click=_go_to, args=("lesson", STUDY_LIST))
    st.markdown(study.text["introduction"])
    source, material = _choose_material(study)
    study.check(material)
    models = STEPS[study.id](material, study.text)
    show_section(phrase("The published figures, and yours"))
    with showing_errors():
        with working(phrase("Working out the study's figures")):
            figures = _figures(study, material)
        on_its_data = study.is_its_data(material)
        show_statistics_table(figure_table(figures, on_its_data), phrase("Published and obtained figures"))
        show_caption(
            phrase("These use the study's settings, whatever you changed in the steps. MAPE is in percent."),
            "" if on_its_data else phrase("This is not the study's data, so the figures are not expected to agree."),
        )
    if models:
        _hand_in(study, source, material, {model.name: model for model in models})


def _choose_material(study: Study) -> tuple[Workspace, Material]:
    """The material, and the workspace whose data it comes from."""
    space, sample = workspace(), Workspace(samples()[study.example.sample].load())
    places = (space, *open_datasets().spaces.values(), sample)
    found = next(((place, material) for place in places if (material := study.found_in(place.dataset))), None)
    sources = {"study": phrase("The study's data")} if found else {"sample": phrase("A sample")}
    sources["own"] = phrase("My series")
    with st.container(border=True, gap="small"):
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            source = st.segmented_control(
                worded(phrase("Run it on")),
                **worded_options(sources),
                required=True,
                label_visibility="collapsed",
                **bound_choice(StudyChoices, "source", next(iter(sources)), sources.__contains__),
            )
            if source == "own":
                label = worded(phrase("Keep to {span}", span=span_label(*study.span)))
                cut = study.is_covered_by(space.history) and st.toggle(label, **bound_choice(StudyChoices, "cut"))
                place, material = space, study.applied_to(space.history.amounts(), space.dataset, cut)
            else:
                place, material = found or (sample, study.applied_to(study.example.load().series, sample.dataset))
        if place.data.sample and not space.data.sample:
            template = (
                "This is a sample, since the study's figures are not in {title}. Your data is as you left it: "
                "choose “My series” to run the study on it."
            )
            st.info(escape(phrase(template, title=space.data.title)), icon=":material/swap_horiz:")
        _describe(study, material, on_sample=source == "sample")
        if source == "study" and not study.is_its_data(material):
            show_warnings([_REVISED])
        if not found:
            words, files = st.columns([3, 2], gap="medium")
            words.markdown(study.text["data"])
            with files:
                meaning = phrase(
                    "Choose all the files at once. They join your list of data, and your work stays in it."
                )
                show_uploader(phrase("Add the study's data"), "any", meaning)
    return place, material


def _describe(study: Study, material: Material, on_sample: bool) -> None:
    series = material.series
    name = phrase("{count} series", count=len(material.dataset)) if study.whole_table else series.name
    span = span_label(series.start, series.end)
    held = phrase("Held out for the test: the last {span}.", span=series.frequency.count(material.holdout))
    show_caption(
        phrase("Shown on {name}, {span}.", name=study.example.title if on_sample else name, span=span),
        held if material.holdout else phrase("Nothing is held out."),
        phrase("Closures and holidays are left as they are, as in the study."),
    )


def _hand_in(study: Study, source: Workspace, material: Material, models: dict[str, Model]) -> None:
    if study.whole_table:
        space = hierarchy_workspace(source, material, models)
        label, page = phrase("Go on with it on the Hierarchy page"), "hierarchy.py"
    else:
        show_section(phrase("Hand it in, or go on"))
        name = next(iter(models))
        if len(models) > 1:
            titles = worded_options({name: model.title for name, model in models.items()})
            name = st.segmented_control(worded(phrase("Model")), **titles, default=name, required=True) or name
        steps = workspace().chosen(LearnChoices).steps.get(material.id, study.steps)
        space = study_workspace(source, material, models[name], steps)
        label, page = phrase("Go on with it on the Forecast page"), "forecast.py"
        with st.container(width=460):
            show_paper_downloads(space)
    meaning = phrase(
        "It joins your list of data, with the study's span, split and settings. Your own work stays there."
    )
    if st.button(worded(label), icon=":material/trending_up:", help=worded(meaning)):
        open_datasets().add(space)
        st.switch_page(page)
