"""The top of the Forecast page: the work behind it, the answer, the key figures and the chart."""

from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from forecasting.charts.forecast import recent_length
from forecasting.evaluation import Backtest
from forecasting.export.contents.answer import forecast_cards, reliability_card
from forecasting.export.contents.charts import record_chart, with_fit
from forecasting.models import make_model
from forecasting.models.smoothing import SES
from forecasting.planning import ForecastOfRecord
from forecasting.text import phrase, sentences, worded
from forecasting.workspace import Workspace
from forecasting.workspace.choices import ForecastChoices
from forecasting.workspace.hand_tuning import HandTuning, explain_move, hand_tuning_of, use_hand_tuning
from parts.blocks import card_row, show_card
from parts.compute import stop, working
from parts.display import show_chart
from parts.headline import show_headline, work_out_test
from parts.messages import escape
from parts.state import bound_choice

_ACTIVITY = phrase("Forecasting")


def work_out(space: Workspace, after_a_move: bool = False) -> ForecastOfRecord:
    """A quick model is tested here too, so that its page is drawn in one go."""
    is_quick = _is_quick(space)
    with working(_ACTIVITY, partial(_go_back, space), spinner=not (after_a_move and is_quick)):
        if is_quick:
            _ = space.record.test
        return space.record


def _is_quick(space: Workspace) -> bool:
    """Whether a fit takes about a millisecond."""
    is_alone = not space.results.is_reconciled(space.series_name)
    return is_alone and isinstance(space.model, SES) and space.model.tuning != "pso"


@dataclass
class _LastShown:
    question: tuple[object, ...] = ()
    hand_tuning: HandTuning | None = None
    record: ForecastOfRecord | None = None
    sentence: str = ""


def _question(space: Workspace) -> tuple[object, ...]:
    """Two forecasts are worth comparing only if nothing but the model differs."""
    return space.history, space.plan.overrides, replace(space.spec, model=make_model(), series=())


def _go_back(space: Workspace) -> None:
    """Stop returns to the last model that finished, if there is one."""
    last = space.scratch(_LastShown)
    if last.hand_tuning and last.question == _question(space) and last.hand_tuning.model != space.model:
        use_hand_tuning(space, last.hand_tuning)
        st.toast(escape(phrase("Stopped. The settings are as they were before.")), icon=":material/stop_circle:")
    else:
        stop(_ACTIVITY)


def _last_move(space: Workspace, record: ForecastOfRecord) -> str:
    last, question = space.scratch(_LastShown), _question(space)
    if not last.record or last.question != question:
        last.sentence = ""
    elif last.record.model != record.model:
        swarm = phrase("The Swarm tab below shows its search.") if record.fit.swarm else ""
        last.sentence = sentences(explain_move(last.record, record), swarm)
    last.question, last.hand_tuning, last.record = question, hand_tuning_of(space), record
    return last.sentence


def show_answer(space: Workspace, record: ForecastOfRecord) -> None:
    """The headline and the chart come first. Raises Stopped if the visitor then stops the test."""
    cards = forecast_cards(record)
    show_headline(space, record)
    with (row := card_row(len(cards) + 1)):
        for card in cards:
            show_card(card)
    drawing = record_chart(record, len(record.series) if space.chosen(ForecastChoices).whole_history else None)
    fitted, is_slow = _shows_fit(space), not _is_quick(space)
    # A slow test's line is added when it is ready.
    waits = fitted and is_slow and space.scratch(_LastShown).record != record
    chart = st.empty() if waits else nullcontext()

    def show_drawing(is_final: bool) -> None:
        test = record.holdout_test if fitted and is_final else None
        figure = with_fit(drawing, record, test if isinstance(test, Backtest) else None) if fitted else drawing
        key, title = "forecast" if is_final else "untested", phrase("Forecast with 80% and 95% ranges")
        with chart:
            show_chart(figure, key, title, alt=worded(record.headline.sentence))

    show_drawing(is_final=not waits)
    if is_slow:
        work_out_test(record)
    if waits:
        show_drawing(is_final=True)
    with row:
        show_card(reliability_card(record))
    move, reliability = _last_move(space, record), record.reliability
    st.markdown(f":small[{escape(sentences(move, reliability.sentence if reliability.doubts or not move else ''))}]")
    if notes := record.fit.events.notes:
        st.caption(escape(sentences(*notes)))


def show_chart_switches(space: Workspace, record: ForecastOfRecord) -> None:
    with st.container(horizontal=True, gap="medium"):
        if recent_length(record.series, record.horizon) < len(record.series):
            st.toggle(worded(phrase("All history")), **bound_choice(ForecastChoices, "whole_history"))
        st.toggle(worded(phrase("Fit and test")), **bound_choice(ForecastChoices, "with_fit", _shows_fit(space)))


def _shows_fit(space: Workspace) -> bool:
    chosen = space.chosen(ForecastChoices).with_fit
    return space.record.model.name != "auto" if chosen is None else chosen
