"""How does this method work?"""

import streamlit as st

from forecasting.evaluation import default_holdout
from forecasting.evaluation.origins import Origins
from forecasting.lessons.material import AIRLINE, NIGHTS, SOUVENIRS, VISITORS, Material
from forecasting.lessons.studies import STUDIES
from forecasting.lessons.texts import lesson_text
from forecasting.text import phrase, worded
from forecasting.workspace.choices import LearnChoices
from parts.learn import honesty, hybrid, reconciling, sarima_prophet, smoothing, swarm
from parts.learn.study import STUDY_LIST, show_study, show_study_link, show_study_list
from parts.messages import escape, showing_errors
from parts.state import bound_choice, workspace
from parts.technical_display import show_section

# By its tab, each lesson's part (whose name is also its text's), its example and the study that it draws on.
# A tab's English follows ?lesson= in an address. Teachers hand those out, so they stay as they are.
LESSONS = {
    phrase("Smoothing"): (smoothing, SOUVENIRS, "souvenir-sales"),
    phrase("The swarm"): (swarm, AIRLINE, "swarm-tuning"),
    phrase("SARIMA or Prophet"): (sarima_prophet, AIRLINE, "sarima-prophet"),
    phrase("The hybrid"): (hybrid, VISITORS, "neural-hybrid"),
    phrase("Bottom-up"): (reconciling, NIGHTS, "bottom-up"),
    phrase("Honest errors"): (honesty, VISITORS, "souvenir-sales"),
}
TITLES = {str(tab): worded(tab) for tab in LESSONS} | {STUDY_LIST: worded(phrase("Redo a study"))}


def follow_tab() -> None:
    st.query_params["lesson"] = next(address for address, title in TITLES.items() if title == st.session_state["tab"])


def show_lesson(number: int) -> None:
    part, example, study = list(LESSONS.values())[number]
    space, text = workspace(), lesson_text(part.__name__.rpartition(".")[-1])
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header(f"{number + 1}. {text['title']}", anchor=False)
        meaning = worded(phrase("Run the lesson on your series, with your hold-out and your handling of events."))
        own = st.toggle(worded(phrase("Use my series")), help=meaning, **bound_choice(LearnChoices, "own_series"))
    source = phrase("Shown on your series.") if own else phrase("Shown on {example}.", example=example.title)
    st.markdown(f"{text['introduction']} :gray[{escape(source)}]")
    if own:
        series = space.history.amounts()
        # A lesson needs periods to test on, even where the user keeps none back.
        holdout = space.holdout or default_holdout(series)
        material = Material(series, space.dataset, space.alone.events_in_test(Origins(holdout)), holdout)
    else:
        material = example.load()
    part.show(material, text)
    show_section(phrase("Try this"), text["exercises"])
    show_study_link(study, phrase("Redo the study: {title}", title=STUDIES[study].text["title"]))


if "study" in st.query_params:
    show_study(st.query_params["study"])
else:
    if (asked := st.query_params.get("lesson")) in TITLES:
        st.session_state["tab"] = TITLES[asked]
    tabs = st.tabs(list(TITLES.values()), key="tab", on_change=follow_tab)
    opened = next((number for number, tab in enumerate(tabs) if tab.open), 0)
    with tabs[opened], showing_errors():
        if opened < len(LESSONS):
            show_lesson(opened)
        else:
            show_study_list()
