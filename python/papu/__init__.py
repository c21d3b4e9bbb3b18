"""Pay-for-outcome contracts that are proved best, by regret or profit, when costs are unknown.

>>> import papu
>>> problem = papu.Problem(rewards=[0, 1], probabilities=[[0, 1]], costs=papu.Box([0], [1]))
>>> papu.solve(problem).status
'optimal'
"""

from ._after_signing import Branch, Pilot, Review, Stretch, pilot, review
from ._audits import AuditPoint, AuditSweep, sweep_audit
from ._batch import solve_many
from ._batch_results import Batch
from ._constructions import cover, linearize, shrink
from ._contract import Contract, Lottery
from ._costs import Ball, Box, CostSet, Finite, Polytope, Scaled
from ._deal import Deal, DealFigures, TodayFigures
from ._errors import Interrupted, PapuWarning
from ._judge import Audit, Judge, JudgeFigures, Overrated
from ._objectives import Judgement, ObjectiveComparison, ObjectiveRow
from ._optimum import ActionPrice, FirstBest, Optimum, Purchase
from ._papu import VERSION as __version__
from ._period import Period
from ._plots import Plot
from ._problem import Problem
from ._results import Certificate, Evaluation, Response, Solution, Witness, WorstCase
from ._run import Progress
from ._solve import (
    compare,
    compare_objectives,
    deal,
    evaluate,
    optimal,
    report,
    respond,
    solve,
    sweep,
    sweep_assure,
    term_sheet,
)
from ._sources import estimate, example, examples
from ._studies import (
    AssuredPoint,
    AssuredSweep,
    Comparison,
    ComparisonRow,
    Report,
    SizeRow,
    Sweep,
    SweepPoint,
)
from ._values import Regret, Sampling, Value
from ._verify import Verification, verify

__all__ = [
    "ActionPrice",
    "AssuredPoint",
    "AssuredSweep",
    "Audit",
    "AuditPoint",
    "AuditSweep",
    "Ball",
    "Batch",
    "Box",
    "Branch",
    "Certificate",
    "Comparison",
    "ComparisonRow",
    "Contract",
    "CostSet",
    "Deal",
    "DealFigures",
    "Evaluation",
    "Finite",
    "FirstBest",
    "Interrupted",
    "Judge",
    "JudgeFigures",
    "Judgement",
    "Lottery",
    "ObjectiveComparison",
    "ObjectiveRow",
    "Optimum",
    "Overrated",
    "PapuWarning",
    "Period",
    "Pilot",
    "Plot",
    "Polytope",
    "Problem",
    "Progress",
    "Purchase",
    "Regret",
    "Report",
    "Response",
    "Review",
    "Sampling",
    "Scaled",
    "SizeRow",
    "Solution",
    "Stretch",
    "Sweep",
    "SweepPoint",
    "TodayFigures",
    "Value",
    "Verification",
    "Witness",
    "WorstCase",
    "__version__",
    "compare",
    "compare_objectives",
    "cover",
    "deal",
    "estimate",
    "evaluate",
    "example",
    "examples",
    "linearize",
    "optimal",
    "pilot",
    "report",
    "respond",
    "review",
    "shrink",
    "solve",
    "solve_many",
    "sweep",
    "sweep_assure",
    "sweep_audit",
    "term_sheet",
    "verify",
]

# Pickles then name `papu.Solution`, and not the private module that may move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
