"""Which model has been right more often?"""

import streamlit as st

from forecasting.evaluation.comparison import Comparison, Contestant
from forecasting.events import find_events
from forecasting.text import phrase
from parts.compare.contest import choose_contest, run_contest
from parts.compare.standings import (
    show_adoption,
    show_by_horizon,
    show_comparison_downloads,
    show_driver_errors,
    show_evidence,
    show_leaderboard,
    show_overlay,
)
from parts.compute import working
from parts.display import show_heading
from parts.messages import escape
from parts.state import workspace

space = workspace()
main, side = st.columns([5, 2])
with side.container(border=True, gap="xsmall"):
    series, alone = space.history.amounts(), space.alone
    with working(phrase("Looking for disruptions")):
        findings = find_events(series, alone.events)
    origins = alone.origin_choices.settled(alone.testable, findings.disrupted(alone.testable))
    entrants, metric = choose_contest(space, origins)
main = main.container(gap="xsmall")
with main:
    heading = show_heading(space)
    if space.results.is_reconciled(space.series_name):
        st.caption(escape(phrase("These are tests of the series alone. The Hierarchy page compares reconciled ones.")))
status, board = main.container(), main.empty()


def show_standings(comparison: Comparison) -> Contestant | None:
    """Gives the model that is advised, once all are in."""
    finished = len(comparison.tests) + len(comparison.failures) == len(entrants)
    advised, advice = comparison.advice() if finished else (None, "")
    with board.container(gap="xsmall"):
        if not finished:
            st.markdown(escape(phrase("So far: {standing}", standing=comparison.sentence())))
        elif advice:
            st.markdown(f"**{escape(advice)}** {escape(comparison.sentence())}")
        else:
            st.markdown(f"**{escape(comparison.sentence())}**")
        show_leaderboard(comparison)
    return advised


with status:
    comparison = run_contest(space, entrants, metric, origins, show_standings)
advised = show_standings(comparison) if comparison.tests or comparison.failures else None
with heading:
    show_adoption(space, comparison, advised)
if comparison.tests:
    with main:
        show_driver_errors(comparison, alone)
        show_overlay(comparison, findings)
    with side:
        show_comparison_downloads(space, comparison)
    show_evidence(comparison)
    show_by_horizon(comparison)
