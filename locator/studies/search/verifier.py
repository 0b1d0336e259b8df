"""Full evaluations of the plans that the surrogates put forward. These alone decide which is the best."""

from typing import NamedTuple

import numpy as np

from locator.earth import Floats
from locator.results.coverage import requirements
from locator.studies.evaluator import LayoutMap
from locator.studies.progress import Progress
from locator.studies.purchases.pool import Choice
from locator.studies.search.ranking import Ranked, closeness
from locator.studies.siting import OptimiseStudy
from locator.studies.targets import Figures, Goals, missing_share


class Verified(NamedTuple):
    """Where an outage must be survived, the figures are those of the worst."""

    ranked: Ranked
    figures: Figures


class Verifier:
    """Only the cells that count are computed, and of those only the ones in which a plan differs from the best yet."""

    def __init__(self, study: OptimiseStudy, goals: Goals, first: Choice, progress: Progress) -> None:
        self.study, self.goals, self._known = study, goals, dict[Choice, Verified]()
        self.best, self.best_map = first, goals.restricted.evaluate(study.layout(first), progress.part(0, 0))
        self.verify(first, progress)

    def layout_map(self, choice: Choice, progress: Progress) -> LayoutMap:
        return self.goals.restricted.evaluate(self.study.layout(choice), progress, self.best_map)

    def verify(self, choice: Choice, progress: Progress) -> Verified:
        """The plan becomes the `best` if it keeps the study's rules and ranks before that."""
        if choice in self._known:
            return self._known[choice]
        study, pool, goals = self.study, self.study.pool, self.goals
        first = 0.1 if study.survive_outage else 1
        layout_map = self.layout_map(choice, progress.part(0, first))
        figures = goals.figures(layout_map)
        # Of plans that do equally well, the one that does best intact wins, and then the one with the lowest error.
        merit = self._share(figures) + 1e-6 * self._closeness(layout_map)
        if study.survive_outage:
            figures = goals.worst(goals.restricted, layout_map, progress.part(first, 1)).figures
        ranked = Ranked(choice, pool.price(choice), missing_share(goals.checks(figures)), self._share(figures), merit)
        self._known[choice] = Verified(ranked, figures)
        allowed = layout_map.scenario and pool.allows(choice) and ranked.price <= pool.budget
        if allowed and ranked.key(study) < self._known[self.best].ranked.key(study):
            self.best, self.best_map = choice, layout_map
        return self._known[choice]

    def required_shares(self, figures: Figures) -> Floats:
        """Of the areas that the target names."""
        return np.array([check.reached for check in self.goals.checks(figures)])

    def _share(self, figures: Figures) -> float:
        """Of the area, or of the strokes. All of the area is worth less than one stroke."""
        evaluator = self.goals.evaluator
        strokes, km2 = self.goals.objective(figures)
        total = evaluator.strokes.total if self.goals.by_strokes and evaluator.strokes else 0
        return (strokes + 0.5 * km2 / evaluator.region_km2) / (total + 0.5)

    def _closeness(self, layout_map: LayoutMap) -> float:
        evaluator = self.goals.evaluator
        error = requirements(evaluator.settings, evaluator.threshold_km)[0]
        cells = self.goals.counted
        ratios = np.fmin(layout_map.layers[error.layer][cells] / np.float64(error.limit), 1e9)
        return float((closeness(ratios) * evaluator.target_km2.ravel()[cells]).sum()) / evaluator.region_km2
