"""The Forecast page's panel: the choice of model, its settings, and the particle swarm."""

from functools import partial
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from forecasting.models import MODELS, Fit, Model, make_model
from forecasting.models.registry import listed_titles
from forecasting.settings import fields_of
from forecasting.text import phrase, worded
from forecasting.text.numbers import format_with
from forecasting.workspace import Workspace
from forecasting.workspace.choices import HierarchyChoices
from forecasting.workspace.hand_tuning import HandTuning, hand_tuning_of, setting_text, use_hand_tuning
from parts.controls import Control, expected_for, midway, show_control, word_title, words_of
from parts.display import worded_options
from parts.messages import escape, showing_errors
from parts.state import bound
from parts.typed_numbers import number_in, show_number_box

SWARM_TAB = phrase("Swarm")

_BADGES = {
    "tuned": ("green", phrase("tuned")),
    "held": ("gray", phrase("held")),
    "yours": ("orange", phrase("yours")),
}
_MOST_WITHOUT_SCROLLING = 6


def has_swarm(model: Model) -> bool:
    return bool(fields_of(model, "swarm"))


class Panel(NamedTuple):
    """The places for a model's settings. `rare` is None while that section is folded."""

    main: DeltaGenerator
    ways_back: DeltaGenerator
    rare: DeltaGenerator | None


def show_model_panel(space: Workspace) -> Panel:
    """All but the settings themselves, which `show_settings` adds."""
    is_long = len(fields_of(space.model, "main")) > _MOST_WITHOUT_SCROLLING
    # A long list scrolls by itself, so that the chart stays in view beside every slider.
    with st.container(border=True, gap="xsmall", height=630 if is_long else "content"):
        with showing_errors():
            _show_choice(space)
        main = st.container(gap="xsmall")
        if has_swarm(space.model):
            _show_swarm_buttons(space)
        ways_back = st.container()
        rare = st.expander(worded(phrase("More settings")), type="compact", key="more settings", on_change="rerun")
    return Panel(main, ways_back, rare if rare.open else None)


def show_hierarchy_panel(space: Workspace) -> None:
    """In the model panel's place, since no setting of that would move a reconciled forecast."""
    with st.container(border=True, gap="xsmall"):
        said = phrase("The hierarchy makes this forecast, with {model}.", model=space.spec.hierarchy.model.title)
        st.markdown(escape(said))
        st.page_link("hierarchy.py", label=worded(phrase("Change its model")), icon=":material/account_tree:")
        alone = partial(space.choose, HierarchyChoices, of_record=False)
        st.button(worded(phrase("Forecast each series alone")), type="tertiary", on_click=alone)


def show_settings(space: Workspace, panel: Panel | None, fit: Fit | None = None, training: Fit | None = None) -> None:
    """Without a fit there are no tuned values to show, but every setting can still be changed.

    The controls show the full fit, and name the test's value where its `training` fit came to another.
    """
    if not panel:
        return
    model = space.model
    with panel.main:
        for name in _in_reading_order(list(fields_of(model, "main"))):
            show_control(_control(space, name, fit, training))
    with panel.ways_back.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        _show_ways_back(space)
    if panel.rare:
        with panel.rare:
            for name in reversed(fields_of(model, "rare")):
                show_control(_control(space, name, fit, training))


def _in_reading_order(names: list[str]) -> list[str]:
    """Fields come in the order of inheritance, which parts the three weights and buries the hybrid's own."""
    first = [
        name for name in ("form", "weight", "alpha", "beta", "gamma", "seasonal", "damped", "damping") if name in names
    ]
    return list(dict.fromkeys(first + names))


def _show_choice(space: Workspace) -> None:
    series = space.history
    titles = {
        name: phrase("{model} (cannot run)", model=title) if MODELS[name]().obstacle(series) else title
        for name, title in listed_titles().items()
    }
    choice = bound("model", space.model_name, partial(setattr, space, "model_name"))
    st.selectbox(worded(phrase("Model")), **worded_options(titles), **choice)
    st.caption(escape(space.model.summary))


def _control(space: Workspace, name: str, fit: Fit | None, training: Fit | None) -> Control:
    tuned = fit.settings if fit else space.model
    tested = training.settings if training else tuned

    def move(value: Any) -> None:
        use_hand_tuning(space, hand_tuning_of(space).moved(name, value, tuned))

    def choose(value: Any) -> None:
        use_hand_tuning(space, hand_tuning_of(space).chosen(name, value))

    info, value = fields_of(tuned)[name], getattr(tuned, name)
    label = worded(info.title or name)
    if value is not None and (badge := _BADGES.get(hand_tuning_of(space).status(name))):
        label += f" :{badge[0]}-badge[{escape(badge[1])}]"
    elif not fit and value is None and (name != "damping" or getattr(tuned, "damped", False)):
        label += f" :gray-badge[{escape(phrase('automatic'))}]"
        value = midway(info)
    # The hybrid chooses its weight in steps of 0.025.
    decimals = 3 if name == "weight" else 2
    shown, in_test = (
        format_with(each, f".{decimals}f") if isinstance(each, float) else setting_text(each)
        for each in (value, getattr(tested, name))
    )
    if in_test != shown and getattr(tested, name) is not None:
        label += f" :gray[{worded(phrase('test: {value}', value=in_test))}]"
    return Control(f"{tuned.name} {name}", label, info, value, move, choose, decimals)


def _show_swarm_buttons(space: Workspace) -> None:
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.button(worded(phrase("Tune by PSO")), type="primary", width="stretch", on_click=_run_swarm, args=(space, {}))
        wants_options = st.button(worded(phrase("Options")), key="swarm options")
    if wants_options:
        st.dialog(worded(phrase("Particle swarm optimisation (PSO)")), width="medium")(_show_swarm_options)(space)


def _show_swarm_options(space: Workspace) -> None:
    """A form, so that nothing runs until all is set."""
    model, options, boxes = space.model, dict[str, Any](), {}
    fields = fields_of(model, "swarm") | {"seed": fields_of(model)["seed"]}
    del fields["tuning"]
    st.markdown(
        escape(phrase("Each particle is a set of smoothing weights, drawn toward its own best find and the swarm's."))
    )
    with st.form("swarm", border=False), showing_errors():
        with st.grid(4, min_column_width=140):
            for name, info in fields.items():
                title, meaning, value = worded(info.title or name), worded(info.description or ""), getattr(model, name)
                if words := words_of(info):
                    options[name] = st.selectbox(title, words, words.index(value), word_title, help=meaning)
                else:
                    boxes[name] = f"swarm {name} {value}", expected_for(info)
                    show_number_box(title, *boxes[name], value, help=meaning)
        if st.form_submit_button(worded(phrase("Run the swarm")), type="primary"):
            _run_swarm(space, options | {name: number_in(*box) for name, box in boxes.items()})
            st.rerun()


def _run_swarm(space: Workspace, options: dict[str, Any]) -> None:
    use_hand_tuning(space, hand_tuning_of(space).swarmed(**options))
    st.session_state["detail"] = worded(SWARM_TAB)


def _show_ways_back(space: Workspace) -> None:
    hand_tuning, automatic = hand_tuning_of(space), make_model(space.model_name)
    if hand_tuning.model != automatic:
        st.button(
            worded(phrase("Back to automatic")),
            type="tertiary",
            icon=":material/undo:",
            on_click=use_hand_tuning,
            args=(space, HandTuning(automatic)),
        )
    if hand_tuning.holding:
        st.button(
            worded(phrase("Tune the rest")),
            type="tertiary",
            help=worded(
                phrase("Held settings stay at their tuned values while you move another. This tunes them around yours.")
            ),
            on_click=use_hand_tuning,
            args=(space, hand_tuning.released()),
        )
