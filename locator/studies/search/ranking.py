"""Which of two plans is the better. The surrogates and the full evaluations rank by the same rule."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np

from locator.earth import Floats
from locator.studies.purchases.pool import Choice
from locator.studies.purchases.request import Request


class Ranked(NamedTuple):
    """`gap` is the sum of the shares that the target lacks, and `share` is of the objective. `merit` settles ties."""

    choice: Choice
    price: Decimal
    gap: float
    share: float
    merit: float

    def key(self, study: Request) -> tuple[float, float | Decimal, float | Decimal, int, float, Choice]:
        """The least is the best."""
        gap, share, rest = round(self.gap, 9), round(self.share, 11), (len(self.choice), -self.merit, self.choice)
        return (gap, self.price, -share, *rest) if spends_least(study) else (gap, -share, self.price, *rest)

    def is_enough(self, study: Request) -> bool:
        """Whether only a cheaper plan could be better."""
        return study.by_cost and not self.gap and (spends_least(study) or self.share > 1 - 1e-9)


def spends_least(study: Request) -> bool:
    return study.target is not None and study.budget is None


def best_first(study: Request, plans: Iterable[Ranked]) -> list[Choice]:
    """In turn the best by the rule, and the best by merit that is not already too dear.

    A surrogate's soft merit is the steadier guide, but would trade a sliver of area for a lower error.
    """
    by_rule = sorted(plans, key=lambda plan: plan.key(study))
    cheaper = by_rule
    if by_rule and by_rule[0].is_enough(study):
        cheaper = [plan for plan in by_rule if plan.price < by_rule[0].price]
    by_merit = sorted(cheaper, key=lambda plan: -plan.merit)
    return list(dict.fromkeys(plan.choice for plan in chain(*zip_longest(by_rule, by_merit)) if plan))


def closeness(errors: Floats) -> Floats:
    """From errors in units of the threshold. Linear under it, so that among equal areas the lower mean error wins."""
    return np.fmax(np.where(errors < 1, 1 - errors / 2, 0.5 / np.maximum(errors, 1)), 0)
