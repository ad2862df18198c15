"""From cheap findings to expensive ones. Each is kept at once, so an early end loses little."""

import logging
from dataclasses import replace

from gascvx.network.day_notes import profile_warnings
from gascvx.problem.explanation import remedies, witnesses
from gascvx.problem.explanation.balance import imbalance
from gascvx.problem.explanation.capacity import stress_ranges
from gascvx.problem.explanation.clash import Clash, find_clash
from gascvx.problem.explanation.hardware import hardware_conflict
from gascvx.problem.explanation.limits import Limits
from gascvx.problem.explanation.sentences import shortage_advice, told
from gascvx.problem.explanation.trials import Trials
from gascvx.problem.explanation.widening import least_widening
from gascvx.problem.gas_model import GasModel
from gascvx.problem.variants import is_packed
from gascvx.results.conflict import Conflict
from gascvx.search.state import Search

_log = logging.getLogger("gascvx")
_LEAST_SECONDS, _MOST_SECONDS = 6.0, 20.0  # for the reason; more as the proof itself took longer
_NO_CAUSE = "No limits were singled out as the cause."


def explain_infeasibility(search: Search, model: GasModel) -> Conflict:
    """What is established about a proven infeasibility in the search's remaining time."""
    explanation = _Explanation(search, model)
    try:
        explanation.run()
    except KeyboardInterrupt:
        explanation.add("The explanation was interrupted.")
    except Exception as error:  # whatever goes wrong here, the verdict stands
        _log.debug("the explanation failed", exc_info=error)
        cause = str(error).rstrip(".") or type(error).__name__
        search.failures.append(f"The explanation is incomplete: {cause}.")
    return explanation.finished()


class _Explanation:
    def __init__(self, search: Search, model: GasModel) -> None:
        self._search, self._model, self._case = search, model, model.case
        self.conflict = Conflict(_NO_CAUSE)
        self._case_has_schedule = False
        self._spare = min(2.0, 0.4 * search.remaining)  # a stage may overrun its deadline

    def add(self, sentence: str) -> None:
        self.conflict = replace(self.conflict, reason=f"{self.conflict.reason} {sentence}")

    def finished(self) -> Conflict:
        """A likely slip in the input comes first, and what to try next comes last."""
        advice = [] if self._case_has_schedule else shortage_advice(self._case)
        sentences = [*profile_warnings(self._case.study), self.conflict.reason, *advice]
        return replace(self.conflict, reason=" ".join(sentences))

    def run(self) -> None:
        search, limits = self._search, Limits.of(self._case)
        seconds = min(_LEAST_SECONDS + 3 * search.elapsed, _MOST_SECONDS)
        trials = self._trials(max(seconds, 0.1 * search.remaining * search.options.explain))
        shortage = imbalance(self._case)
        if shortage:
            self.conflict = Conflict(shortage)
        elif not (self._case.instance.hardware and self._hardware_is_to_blame(trials)):
            self._find_reason(limits, trials)
        if self._case_has_schedule:
            return
        search.failures += dict.fromkeys(trials.failures)
        if search.options.explain:
            self._find_ways_out(limits, widen=not shortage)

    def _trials(self, seconds: float) -> Trials:
        return Trials(self._search, min(seconds, self._search.remaining - self._spare))

    def _hardware_is_to_blame(self, trials: Trials) -> bool:
        """Or else the additions to the model, which a schedule of the case itself shows."""
        if self._additions_are_to_blame(trials):
            return True
        conflict = hardware_conflict(self._case, trials)
        self.conflict = conflict or self.conflict
        return conflict is not None

    def _find_reason(self, limits: Limits, trials: Trials) -> None:
        case, packed = self._case, is_packed(self._case.instance)
        rules = [*remedies.state_remedies(case), *remedies.gas_remedies(case)]
        # With line pack no period stands alone: what pipes can feed in depends on the limits.
        share = 0.5 if packed else 0.7 if rules else 1.0
        clash = self._clash(limits, trials, share, horizon=packed)
        links = [] if clash and not packed else list(remedies.link_remedies(case))
        if clash is None and self._additions_are_to_blame(trials):
            return
        remedy = witnesses.first_remedy(case, rules + links, trials, 0.4 if links else 1.0)
        try:
            if links and not packed:
                clash = self._clash(limits, trials, 1.0, horizon=True)
        finally:
            if remedy:
                self.add(remedy)
        suspect_known = remedy or any(profile_warnings(case.study))
        if not suspect_known and not (clash and len(clash.chosen)):
            remedy = witnesses.backward_remedy(case, trials) if clash else None
            self.add(remedy or f"Look at {self._suspects(bool(clash))}.")

    def _additions_are_to_blame(self, trials: Trials) -> bool:
        extended = trials.remaining and witnesses.is_extended(self._model)
        if extended and trials.solve(GasModel(self._case), 0.6).incumbent:
            self._case_has_schedule = True
            self.conflict = Conflict(
                "The case itself has a schedule: the constraints added to the model rule "
                "every one out."
            )
        return self._case_has_schedule

    def _clash(self, limits: Limits, trials: Trials, share: float, horizon: bool) -> Clash | None:
        case, thorough = self._case, self._search.options.explain
        clash = trials.isolated(
            lambda end: find_clash(case, limits, end, horizon=horizon, thorough=thorough), share
        )
        if clash:
            self.conflict = told(clash, limits, case.instance)
        return clash

    def _suspects(self, no_limit_is_to_blame: bool) -> str:
        instance = self._case.instance
        present = {
            "the pressure bounds and flow limits": not no_limit_is_to_blame,
            "the directions and pressure ratios that the active arcs allow": len(
                instance.active.arc
            ),
            "the largest resistances": no_limit_is_to_blame and len(instance.passive.arc),
            "the outages": instance.arcs.out.any(),
            "the initial states": instance.active.held_periods.any(),
            "the stores": instance.stores.ids,
            "the minimum up and down times": remedies.slow_arcs(instance),
        }
        return ", and at ".join(name for name, exists in present.items() if exists) or "the loads"

    def _find_ways_out(self, limits: Limits, widen: bool) -> None:
        trials = self._trials(self._search.remaining)
        if trials.remaining and witnesses.is_extended(self._model):
            self.add("The relaxed limits and the stresses leave out what was added to the model.")
        if widen:
            pressures = [one.excess or 0.0 for one in self.conflict.limits if not one.is_flow]
            needed = min(filter(None, pressures), default=0.0)
            widening = least_widening(self._case, limits, needed, trials, 0.25)
            self.conflict = replace(self.conflict, relaxation=widening)
            if widening is None:
                self.add("No way to relax the limits was found that allows a schedule.")
        for served, refuted in stress_ranges(self._case, trials):
            self.conflict = replace(self.conflict, stress_served=served, stress_refuted=refuted)
