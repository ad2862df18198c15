"""Where to branch, when the periods fit together only as mixtures of distant points."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine, Floats
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.search.decomposition.mixing import Master, Mixture
from gascvx.search.workspace import Workspace

Part = tuple[Program, Rows]  # a smaller box, and rows that span periods

_COLUMNS_TRIED = 6
_SERIES_TRIED = 4


class Splitter:
    def __init__(self, work: Workspace, width: Floats) -> None:
        self._search, self._width = work.search, width
        self._no_rows = Rows.empty(len(width))
        self._ramps: list[tuple[Affine, Affine]] = []
        expansion = work.reduction.expansion
        for ramp in work.model.ramps:
            series, sizes = (work.lowered.columns[one.id] for one in ramp)
            self._ramps += [
                (expansion[a], expansion[b]) for a, b in zip(series, sizes, strict=True)
            ]
        ramped = np.zeros(len(width) + 1, dtype=bool)
        for values, _ in self._ramps:
            ramped[values.column] = True
        self._is_ramped = ramped[:-1]

    def split(
        self, box: Program, master: Master, mixture: Mixture, ceiling: float, worth: float
    ) -> list[Part]:
        """Parts that cover the box and raise the master's value most; none unless by `worth`."""

        def value(part: Part) -> float:
            smaller, rows = part
            within = master.with_rows(rows) if len(rows) else master
            best = within.best(self._search.deadline, master.within(smaller))
            return ceiling if best is None else min(best.value, ceiling)

        def merit(parts: list[Part]) -> float:
            gains = np.array([value(part) for part in parts]) - mixture.value
            return float(gains.min() + 0.1 * gains.mean())

        candidates = [
            *self._by_series(box, master, mixture),
            *self._by_column(box, master, mixture),
        ]
        merits = [merit(parts) for parts in candidates]
        if not merits or max(merits) <= worth:
            return []
        return candidates[int(np.argmax(merits))]

    def _by_series(self, box: Program, master: Master, mixture: Mixture) -> list[list[Part]]:
        """A series stays below a level b, or else its changes add up to b − its value, any time."""
        found = []
        for (series, sizes), sign in product(self._ramps, (1.0, -1.0)):
            series = Affine(series.column, sign * series.scale, sign * series.offset)
            start = series.value(mixture.mean).min() + sizes.value(mixture.mean).sum()
            values = _mixed_values(series, master, mixture)
            values = np.unique(np.append(values[values > start], start))
            if len(values) < 2:
                continue
            high = values[np.diff(values).argmax() + 1]
            # Points that press against the box's side would follow a small step of it, too.
            pressed = high >= series.interval(box.lower, box.upper)[1].max() - 0.01 * (high - start)
            level = high - (0.4 if pressed else 0.03) * (high - start)
            total = sp.csr_array(np.ones((len(series), len(sizes)))) @ sizes.matrix(box.width)
            least = level - series.offset - sizes.offset.sum()
            reaches = Rows.plain(total + series.matrix(box.width), least, np.inf).normalised()
            parts = [(_kept(box, series, -np.inf, level), self._no_rows), (box, reaches)]
            found.append((level - start, parts))
        return [parts for _, parts in sorted(found, key=lambda entry: -entry[0])[:_SERIES_TRIED]]

    def _by_column(self, box: Program, master: Master, mixture: Mixture) -> Iterator[list[Part]]:
        """The most mixed columns; binaries last, since many modes differ in nothing that costs."""
        unrest = master.coupling.shared * mixture.spread / self._width
        unrest = np.where(unrest > 1e-5, unrest * np.where(box.binary, 0.02, 1.0), 0.0)
        # What has no price of its own, such as a store's rate, is mixed over time at little cost.
        unrest *= np.where(self._is_ramped, 1.0, 0.2)
        for column in np.argsort(-unrest)[: min(_COLUMNS_TRIED, np.count_nonzero(unrest))]:
            halves = box.halves(column, mixture.mean[column])
            yield [(half, self._no_rows) for half in halves]


def _mixed_values(series: Affine, master: Master, mixture: Mixture) -> Floats:
    """What the series is at each point that the mixture uses."""
    values = [np.zeros(0)]
    periods = zip(master.coupling.periods, master.points, mixture.weights, strict=True)
    for columns, points, weights in periods:
        for entry in np.flatnonzero(np.isin(series.column, columns)):
            used = points[weights > 1e-3, np.searchsorted(columns, series.column[entry])]
            values.append(series.scale[entry] * used + series.offset[entry])
    return np.concatenate(values)


def _kept(box: Program, values: Affine, low: float, high: float) -> Program:
    """The box, with the values within an interval. Where they cannot be, it keeps one face."""
    lower, upper = box.lower.copy(), box.upper.copy()
    ones = np.ones(len(values.column))
    values.restrict((low * ones, high * ones), lower, upper)
    return box.boxed(np.minimum(lower, box.upper), np.maximum(upper, box.lower))
