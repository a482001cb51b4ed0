"""The figures that the studies benchmark prints. Study E's are tested with the hierarchy."""

import pytest

from benchmarks import studies


def figures(study, folder):
    return {figure.name: figure.ours for figure in study(folder)}


def test_study_a():
    assert list(figures(studies.study_a, None).values()) == pytest.approx([598.9, 20.5, 69.2, 387.8, 80.0], abs=0.05)


def test_study_b(shared_data):
    expected = [786284.25, 0.95776941, 1.16412608, 2041.243, 0.539, 0, 1, 4.6044, 4.6044, 4.915, 15.79]
    assert list(figures(studies.study_b, shared_data).values()) == pytest.approx(expected, rel=5e-4, abs=5e-4)


def test_study_c(shared_data):
    found = figures(studies.study_c, shared_data)
    assert (found["Its test MAE"], found["Its test RMSE"]) == pytest.approx((7_177_901, 10_112_054), rel=1e-4)
    assert found["Its log-likelihood"] == pytest.approx(-1371.835, abs=0.02)
    assert found["Prophet's test MAPE, changepoints by hand"] == pytest.approx(8.02, abs=0.4)
    assert found["Spring peak, by the study's model"] == "Apr 2026"


def test_study_d_s_published_smoothing_error_is_a_training_fit(shared_data):
    series = studies.load(shared_data, "indonesia_airports", airport="Hasanudin-Makassar")
    assert studies.holt_winters_as_in_r(series.between("2017-01", "2023-10")) == pytest.approx(36.776, abs=1e-3)


def test_the_command_prints_tables_and_refuses_a_folder_without_data(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["studies.py", str(tmp_path), "--studies", "ab"])
    with pytest.raises(SystemExit, match="2"):
        studies.main()
    printed = capsys.readouterr()
    assert "| Holt's forecast of July 2017 | 599 | 598.9 |" in printed.out
    assert "Study B cannot run" in printed.err
