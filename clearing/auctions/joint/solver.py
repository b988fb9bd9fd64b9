"""A Pyomo model kept alive in HiGHS, so that each round sends only what changed."""

import threading
from collections.abc import Iterable, Sequence

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.core.base.constraint import ConstraintData as Row
from pyomo.core.base.var import VarData as Variable
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from clearing.auctions.joint.problem import Floats
from sap.core.errors import Refusal

OPTIONS = {
    "solver": "simplex",  # a vertex, and the same one every time
    "presolve": "off",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "time_limit": 300.0,
}
# The dual simplex method suits added rows, but gives up on huge shadow prices; the primal one then takes over.
DUAL_THEN_PRIMAL = (1, 4)
VIOLATION = 1e-8
ROWS_PER_ROUND = 25

# Pyomo redirects the process's output while HiGHS runs, which two threads must not do at once.
_one_at_a_time = threading.Lock()


class Programme:
    """A linear programme to maximise."""

    def __init__(self) -> None:
        self._model = pyo.ConcreteModel()
        self._model.variables = pyo.VarList()
        self._model.rows = pyo.ConstraintList()
        self._model.goal = pyo.Objective(expr=0, sense=pyo.maximize)
        self._highs = Highs()
        config = self._highs.config
        config.load_solutions = config.raise_exception_on_nonoptimal_result = False
        config.solver_options.set_value(OPTIONS)
        config.auto_updates.set_value(dict.fromkeys(config.auto_updates, False))
        with _one_at_a_time:
            self._highs.set_instance(self._model)
        # Pyomo passes options on only when it solves, and HiGHS would print to the terminal before that.
        self._highs._solver_model.silent()

    def add_variables(self, lower: Iterable[float], upper: Iterable[float]) -> list[Variable]:
        variables = []
        for bounds in zip(lower, upper, strict=True):
            variables.append(self._model.variables.add())
            variables[-1].bounds = tuple(map(float, bounds))
        self._highs.add_variables(variables)
        return variables

    def add_rows(self, rows: Iterable[tuple[float, LinearExpression, float]]) -> list[Row]:
        added = [self._model.rows.add((float(lower), body, float(upper))) for lower, body, upper in rows]
        self._highs.add_constraints(added)
        return added

    def remove_rows(self, rows: list[Row]) -> None:
        self._highs.remove_constraints(rows)
        for row in rows:
            row.deactivate()

    def maximise(self, goal: LinearExpression) -> None:
        self._model.goal.set_value(goal)
        self._highs.set_objective(self._model.goal)

    def solve(self) -> None:
        for method in DUAL_THEN_PRIMAL:
            with _one_at_a_time:
                results = self._highs.solve(self._model, solver_options={"simplex_strategy": method})
            if results.termination_condition != TerminationCondition.unknown:
                break
        if results.termination_condition != TerminationCondition.convergenceCriteriaSatisfied:
            raise Refusal(
                f"The solver found no optimum ({results.termination_condition.name}).",
                "No result was published. Check the bids and grid data for extreme values, then run again.",
            )
        self._solution = results.solution_loader

    def values(self, variables: Sequence[Variable]) -> Floats:
        return np.array(list(self._solution.get_vars(variables).values()))

    def reduced_costs(self, variables: Sequence[Variable]) -> Floats:
        return np.array(list(self._solution.get_reduced_costs(variables).values()))

    def duals(self, rows: Sequence[Row]) -> Floats:
        return np.array(list(self._solution.get_duals(rows).values()))


def weighted_sum(weights: Iterable[float], variables: Iterable[Variable]) -> LinearExpression:
    return LinearExpression([MonomialTermExpression(term) for term in zip(weights, variables, strict=True) if term[0]])


class LazyRows:
    """lower ≤ matrix · variables ≤ upper. Few rows ever bind, so the solver sees one only after it was violated."""

    def __init__(
        self, programme: Programme, variables: Sequence[Variable], matrix: Floats, lower: Floats, upper: Floats
    ) -> None:
        self._programme, self._variables = programme, variables
        self._matrix, self._lower, self._upper = matrix, lower, upper
        self._added: dict[int, Row] = {}

    def add(self, indices: NDArray[np.intp]) -> None:
        new = [index for index in sorted(set(indices.tolist())) if index not in self._added]
        rows = self._programme.add_rows(
            (self._lower[index], weighted_sum(self._matrix[index].tolist(), self._variables), self._upper[index])
            for index in new
        )
        self._added.update(zip(new, rows, strict=True))

    def add_violated(self, values: Floats) -> bool:
        """Adds the rows exceeded most for their size; False if all hold."""
        levels = self._matrix @ values
        excess = np.maximum(levels - self._upper, self._lower - levels)
        excess[list(self._added)] = 0
        violated = np.flatnonzero(excess > VIOLATION)
        if violated.size:
            severity = excess[violated] / (1 + np.abs(levels[violated]))
            self.add(violated[np.argsort(-severity, kind="stable")[:ROWS_PER_ROUND]])
        return bool(violated.size)

    def duals(self) -> Floats:
        duals = np.zeros(len(self._matrix))
        if self._added:
            duals[list(self._added)] = self._programme.duals(list(self._added.values()))
        return duals
