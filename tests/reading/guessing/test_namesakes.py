"""Rows that are kept or left out by a label, in the file at hand and in later ones."""

import pytest

from forecasting.errors import InputError
from forecasting.reading import Layout, Mark, ReadOptions, Source, corrected, read

KEEP, LEAVE_OUT = Mark("values", 1, 1, namesakes=True), Mark("nothing", 2, 1, namesakes=True)
TWO_STAYS_A_DAY = {"Guests": ("2024-01", 112, 112, 112)}


def stays(*states, title="Status", days=84):
    rows = (f"2024-{1 + n // 28:02}-{1 + n % 28:02},{state},2" for n in range(days) for state in states)
    return Source("stays.csv", "\n".join([f"Arrival,{title},Guests", *rows]).encode())


def saved(mark):
    layout = corrected(mark, stays("Stayed", "Void", "Stayed", days=56)).layout
    return ReadOptions(layout=Layout.from_json(layout.to_json(), "stays.json"))


def test_only_the_kept_status_counts_when_a_later_list_brings_another(contents):
    later = read(stays("No-show", "Stayed", "", "Stayed"), options=saved(KEEP))
    assert contents(later) == TWO_STAYS_A_DAY
    assert not later.warnings


@pytest.mark.parametrize("options", [saved(KEEP), saved(LEAVE_OUT), ReadOptions(without=("Status=Void",))])
def test_letter_case_does_not_let_a_row_past_a_filter(options, contents):
    later = stays("Stayed", "void", "VOID ", "Void", "stayed", "Stayed", title="STATUS")
    assert contents(read(later, options=options)) == {"Guests": ("2024-01", 168, 168, 168)}


@pytest.mark.parametrize("mark", [KEEP, LEAVE_OUT])
def test_a_list_without_the_filter_s_column_is_refused(mark):
    with pytest.raises(InputError, match="“Status” is gone"):
        read(stays("Stayed", "Void", "Stayed", title="State"), options=saved(mark))


def test_a_list_without_the_kept_label_is_refused():
    with pytest.raises(InputError, match="Only rows with “Stayed”"):
        read(stays("OK", "Void", "OK"), options=saved(KEEP))


def test_a_table_keeps_its_kind_of_row_when_areas_and_kinds_are_added():
    rows = ["Area,Kind,2024-01,2024-02,2024-03", "N,Act,1,2,3", "N,Plan,4,5,9", "S,Act,7,8,3", "S,Plan,4,5,1"]
    options = corrected(KEEP, Source("a.csv", "\n".join(rows).encode()))
    later = Source("a.csv", "\n".join([*rows, "S,Hope,1,1,2", "W,Act,3,3,4"]).encode())
    assert read(later, options=options).dataset.names == ("N / Act", "S / Act", "W / Act")


def test_a_list_has_one_series_for_a_label_however_it_was_typed(contents):
    reading = read(stays("Void", "void", "Void", "Stayed", "Stayed", "STAYED"), options=ReadOptions(key_columns=("B",)))
    assert contents(reading) == {"Void": ("2024-01", 168, 168, 168), "Stayed": ("2024-01", 168, 168, 168)}
