"""The Australian study, against its published table and R's fits."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import hierarchy_study as study


@pytest.fixture(scope="module")
def hierarchy(shared_data):
    return study.study_hierarchy(shared_data)


def test_the_levels_are_the_studys(hierarchy):
    assert hierarchy.outline == "Total (1) > state (7) > region (77) > purpose (308)"


def test_rs_fits_give_all_84_published_cells(shared_data, hierarchy):
    published = study.published_table(shared_data)
    assert published.size == 84
    pd.testing.assert_frame_equal(study.r_fits_table(shared_data, hierarchy).round(5), published, rtol=0, atol=1e-9)


def test_our_fits_are_as_good_as_rs(shared_data, hierarchy):
    _, ratios = study.our_fits(shared_data, hierarchy)
    assert len(ratios) == 924
    assert np.mean(ratios <= 1.001) >= 0.99


def test_the_defaults_beat_the_published_best_at_every_level(hierarchy):
    table, _ = study.auto_table(hierarchy)
    np.testing.assert_array_less(table.loc["auto"], [0.0796, 0.1114, 0.2013, 0.4661])
