"""A hierarchy at a glance: every node's year to budget for and its growth, and the sentences that sum them up."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forecasting.hierarchy import Hierarchy
from forecasting.hierarchy.notes import few
from forecasting.planning import phrases, years
from forecasting.planning.record import ForecastOfRecord
from forecasting.series import Floats
from forecasting.text import Message, message, phrase, sentences

# Two figures this close, in percent, read as the same.
_NO_DIFFERENCE = 0.05
# A series smaller than this share of a total hardly moves its growth.
_LEAST_SHARE = 0.005


class NodeYears:
    """From each node's reconciled record. All take the total's year, so that the years add up as the periods do."""

    def __init__(self, hierarchy: Hierarchy, records: Sequence[ForecastOfRecord]) -> None:
        self.hierarchy, self.records, total = hierarchy, records, records[0].series
        self.year, self.unit = years.headline_year(total, records[0].first_month), phrases.unit_of(total)
        come_or_gone = self._come_or_gone()
        self.figures = [self._figure(node, come_or_gone[node]) for node in range(len(hierarchy))]
        self.values, self.changes = np.array([(figure.value, figure.change) for figure in self.figures]).T

    def _figure(self, node: int, come_or_gone: list[str]) -> years.YearFigure:
        if not self.hierarchy.active[node]:
            nothing = 0.0 if self.hierarchy.weights is None else math.nan
            return years.YearFigure(self.records[node].series, nothing, period=self.year)
        figure = self.records[node].outlook.compared(self.year)
        if np.isnan(figure.change) or not come_or_gone:
            return figure
        template = "Part of the change comes from series that began or ended in these two years: {names:semicolons}."
        caveat = message("nodes.coverage_changed", template, names=few(come_or_gone))
        return replace(figure, caveats=(*figure.caveats, caveat))

    def _come_or_gone(self) -> dict[int, list[str]]:
        """By total, the series under it that are in only part of the two years that its growth compares."""
        tree, values, series = self.hierarchy.tree, self.hierarchy.restated.values, self.records[0].series
        first = max(values.shape[1] - len(series) + years.positions_of(series, self.year - 1).start, 0)
        sizes = np.abs(np.nan_to_num(values[:, first:])).max(axis=1, initial=0)
        came = np.isnan(values[:, : first + 1]).all(axis=1)
        found = defaultdict(list)
        for part in np.flatnonzero(tree.is_bottom & (came | ~self.hierarchy.active) & (sizes > 0)).tolist():
            for total in tree.line_to(part)[:-1]:
                if sizes[part] >= _LEAST_SHARE * sizes[total]:
                    found[total].append(tree.names[part])
        return found

    @property
    def sizes(self) -> Floats:
        """How much each node counts in the total: its year, or for an average its weight."""
        if self.hierarchy.weights is not None:
            return self.hierarchy.scales * self.hierarchy.active
        ahead = [record.planned.point[: self.hierarchy.frequency.per_year].sum() for record in self.records]
        return np.maximum(np.where(np.isnan(self.values), ahead, self.values), 0)

    def sentence(self, node: int) -> Message:
        """Its figure's `caveats` belong after it."""
        figure, name = self.figures[node], self.hierarchy.names[node]
        if not self.hierarchy.active[node]:
            return message("nodes.no_forecast", "{name} has ended or is always zero, so it has no forecast.", name=name)
        if np.isnan(figure.value):
            template = "{name} has no figure for {year}, because some of its periods are missing."
            return message("nodes.incomplete_year", template, name=name, year=figure.label)
        return phrase("{name}: {sentence}", name=name, sentence=figure.sentence) if node else figure.sentence

    @property
    def headline(self) -> Message:
        """The total, and which node of the top level adds most to it or takes most from it."""
        top, rising = self.hierarchy.tree.layers[1], self.changes[0] > 0
        moves = np.array([one.value - one.before for one in self.figures[top]])
        weights = self.hierarchy.scales[top] * self.hierarchy.active[top]
        gains = np.nan_to_num(moves * weights) * (1 if rising else -1)
        if len(gains) < 2 or not abs(self.changes[0]) >= _NO_DIFFERENCE or not gains.max() > 0:
            return self.sentence(0)
        leader = top.start + int(gains.argmax())
        template = (
            "The largest part of the rise comes from {name} ({change})."
            if rising
            else "The largest part of the fall comes from {name} ({change})."
        )
        its = self.figures[leader]
        if np.isnan(its.change):
            change = phrase("from {before:estimate} to {value:estimate}", before=its.before, value=its.value)
        else:
            change = phrase("{change:signed_percent}", change=its.change)
        return sentences(self.sentence(0), phrase(template, name=self.hierarchy.names[leader], change=change))

    def steepest(self, node: int, sign: int, count: int = 2) -> list[int]:
        """Of the nodes directly under one, those that rise most, or with a `sign` of -1 fall most.

        None stands out where all move alike, as under one assumption of growth.
        """
        children = self.hierarchy.tree.children(node)
        if len(children) > 1 and np.ptp(self.changes[children]) < _NO_DIFFERENCE:
            return []
        moving = [child for child in children if sign * self.changes[child] >= _NO_DIFFERENCE]
        return sorted(moving, key=lambda child: -abs(self.changes[child]))[:count]

    def difference(self, node: int, own: ForecastOfRecord) -> str:
        """How and why a node's figure differs from the one that the other pages give for the same series."""
        theirs, record = own.outlook.compared(self.year), self.records[node]
        if not 100 * abs(self.values[node] - theirs.value) > _NO_DIFFERENCE * abs(theirs.value):
            return ""
        if own.fit.model != record.model:
            why = phrase("They use {model} with their own settings, on that series alone.", model=own.fit.model.title)
        elif record.is_adjusted:
            why = phrase("They forecast it alone, and this page passes your own figures up and down the tree.")
        else:
            why = phrase("They forecast it alone, and this page makes it agree with the other series.")
        template = (
            "The other pages give {amount} for {series}."
            if np.isnan(theirs.change)
            else "The other pages give {amount} ({change:signed_percent}) for {series}."
        )
        amount = phrases.amount(theirs.value, self.unit)
        return sentences(message("nodes.differs", template, series=own.name, amount=amount, change=theirs.change), why)
