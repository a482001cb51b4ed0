"""The Australian study of bottom-up forecasts: its published table, and ours beside it.

    python -m benchmarks.hierarchy_study DATA_FOLDER

Every figure is the study's own measure: sMAPE as a fraction, cumulative over six held-out quarters and averaged over
a level's series. Every held-out value is scored, whether or not it looks disrupted.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from forecasting import Dataset, Events, make_model
from forecasting.evaluation import Outcomes
from forecasting.hierarchy import METHODS, Hierarchy, build_hierarchy, forecast_hierarchy, level_errors
from forecasting.models.recursion import Form, SmoothingEstimate
from forecasting.series import Floats

KEYS = ["state", "region", "purpose"]
LEVELS = ["total", *KEYS]
HOLDOUT = 6
SETTINGS = {"ses": {}, "holt": {}, "holt_winters": {"seasonal": "additive"}}
STUDY_MODELS = {name: make_model(name, allow_negative=True, **settings) for name, settings in SETTINGS.items()}


@dataclass(frozen=True)
class StudyFigures:
    """The first three tables have a row for each model and level, and the columns "1" to "6" and "average".

    `sse_ratios` has our training SSE over R's for each of the 924 fits. `auto` has a row for each reconciliation, with
    the default as "auto", and a column of averages for each level. `chosen` is what the default came to.
    """

    published: pd.DataFrame
    from_r_fits: pd.DataFrame
    from_our_fits: pd.DataFrame
    sse_ratios: Floats
    auto: pd.DataFrame
    chosen: str

    @property
    def published_best(self) -> pd.Series:
        return self.published["average"].groupby("level").min()[LEVELS]


def study_figures(folder: Path) -> StudyFigures:
    hierarchy = study_hierarchy(folder)
    own, ratios = our_fits(folder, hierarchy)
    return StudyFigures(published_table(folder), r_fits_table(folder, hierarchy), own, ratios, *auto_table(hierarchy))


def study_hierarchy(folder: Path) -> Hierarchy:
    table = pd.read_csv(folder / "series" / "australia_trips.csv").pivot(index=KEYS, columns="period", values="value")
    start = pd.Period(table.columns[0], freq="Q")
    return build_hierarchy(Dataset(table.to_numpy(), start, tuple(KEYS), tuple(table.index)), KEYS)


def training_part(hierarchy: Hierarchy) -> Hierarchy:
    return hierarchy.head(len(hierarchy.periods) - HOLDOUT)


def published_table(folder: Path) -> pd.DataFrame:
    return pd.read_csv(folder / "reference" / "australia_smape.csv", index_col=["model", "level"]).sort_index()


def study_errors(hierarchy: Hierarchy, forecasts: Floats) -> pd.DataFrame:
    """From a forecast of every node, a row for each level."""
    actual = hierarchy.values[:, -HOLDOUT:]
    outcomes = (Outcomes(actual[layer], forecasts[layer], np.empty(0)) for layer in hierarchy.tree.layers)
    rows = [level_errors(level, "smape", cumulative=True) for level in outcomes]
    return pd.DataFrame(rows, index=pd.Index(LEVELS, name="level")) / 100


def r_fits_table(folder: Path, hierarchy: Hierarchy) -> pd.DataFrame:
    """R's weights and starting states, through our recursion, summing and metric."""
    training, tables = training_part(hierarchy), {}
    for name, fits in _r_fits(folder, hierarchy).items():
        form = Form(trend=name != "ses", season_length=4 if name == "holt_winters" else 1)
        seasons = [f"season_{number + 1}" for number in range(form.season_length)]
        vectors = fits.assign(phi=1.0)[["alpha", "beta", "gamma", "phi", "level", "trend", *seasons]].fillna(0)
        bottom = [
            SmoothingEstimate(label=name, parameter_count=0, form=form, vector=vector).rolling(values, HOLDOUT)[-1]
            for vector, values in zip(vectors.to_numpy(), training.values[hierarchy.tree.is_bottom], strict=True)
        ]
        tables[name] = study_errors(hierarchy, hierarchy.tree.sum_up(np.array(bottom)))
    return pd.concat(tables, names=["model"]).sort_index()


def our_fits(folder: Path, hierarchy: Hierarchy) -> tuple[pd.DataFrame, Floats]:
    """The study repeated with our own optimiser: its table, and each fit's training SSE over R's."""
    tables, ratios = {}, []
    for name, fits in _r_fits(folder, hierarchy).items():
        forecast = forecast_hierarchy(STUDY_MODELS[name], training_part(hierarchy), HOLDOUT, "bottom_up", Events.off())
        tables[name] = study_errors(hierarchy, forecast.point)
        ratios.append(np.sum(forecast.base.residuals[hierarchy.tree.is_bottom] ** 2, axis=1) / fits["sse"].to_numpy())
    return pd.concat(tables, names=["model"]).sort_index(), np.concatenate(ratios)


def auto_table(hierarchy: Hierarchy) -> tuple[pd.DataFrame, str]:
    """Auto on default settings under each reconciliation, and the one that the training data chose."""
    forecast = forecast_hierarchy(make_model("auto"), training_part(hierarchy), HOLDOUT)
    rows = {name: study_errors(hierarchy, forecast.reconciled_by(name).point)["average"] for name in ["auto", *METHODS]}
    return pd.DataFrame(rows).T, forecast.method


def _r_fits(folder: Path, hierarchy: Hierarchy) -> dict[str, pd.DataFrame]:
    """By model, in the order of the bottom series."""
    fits = pd.read_csv(folder / "reference" / "australia_r_fits.csv", index_col=KEYS)
    bottom = [path for path in hierarchy.tree.paths if len(path) == len(KEYS)]
    return {name: fits[fits["model"] == name].loc[bottom] for name in STUDY_MODELS}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="the folder that holds series/ and reference/")
    figures = study_figures(parser.parse_args().folder)
    matching = (figures.from_r_fits.round(5) - figures.published).abs().to_numpy() < 1e-9
    print(f"Published cells reproduced to five decimals from R's fits: {matching.sum()} of {matching.size}")
    close = figures.sse_ratios <= 1.001
    print(f"Our fits with a training SSE at most 0.1% above R's: {close.sum()} of {close.size} ({close.mean():.1%})")
    averages = {"published": figures.published, "our fits": figures.from_our_fits}
    table = pd.concat({name: part["average"].unstack()[LEVELS] for name, part in averages.items()})
    print(f"\nBottom-up, average sMAPE\n{table.round(4)}")
    table = pd.concat([figures.published_best.to_frame("published best").T, figures.auto])
    print(f"\nAuto under each reconciliation; the training data chose {figures.chosen}\n{table.round(4)}")


if __name__ == "__main__":
    main()
