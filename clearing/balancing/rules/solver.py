"""Hands a Pyomo model to HiGHS once, as a matrix, and solves it again and again with other bounds and goals.

Pyomo's own interface checks every component before each solve, which takes many times longer than the solve.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import highspy
import numpy as np
from pyomo.core.expr import LinearExpression
from pyomo.core.kernel.block import block as Block
from pyomo.core.kernel.constraint import IConstraint, linear_constraint
from pyomo.core.kernel.set_types import IntegerSet
from pyomo.core.kernel.variable import IVariable

INFINITY = highspy.kHighsInf
# A count, not a time limit, so that the result does not depend on the machine.
MAX_NODES = 1000
# In MW. The wider ones are for when the solver's own tolerances made a pinned optimum look better than it is.
PIN_SLACKS = (1e-5, 1e-4, 1e-3, 1e-2)
OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-3, "mip_max_nodes": MAX_NODES}
Status = highspy.HighsModelStatus
Indices = np.ndarray


class Solver:
    def __init__(self, model: Block) -> None:
        self._places: dict[int, slice] = {}
        variables = self._number(model, IVariable)
        self._column = {id(variable): index for index, variable in enumerate(variables)}
        self._lower, self._upper = _bound_arrays(variables)
        self.binaries = np.flatnonzero([variable.domain_type is IntegerSet for variable in variables])
        self._highs: Any = highspy.Highs()  # its type stubs lack changeRowsBounds
        for option, value in OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._highs.addVars(len(variables), self._lower, self._upper)
        self._add_rows(self._number(model, IConstraint))
        self.release(self.binaries)
        self._values = self._duals = np.zeros(0)
        self._pins: dict[int, tuple[float, float]] = {}  # by row, the value and its slack so far
        self.gap = 0.0

    @property
    def seconds(self) -> float:
        return float(self._highs.getRunTime())

    def goal(self, expression: LinearExpression) -> np.ndarray:
        """A linear expression, as its coefficient on every column."""
        goal = np.zeros(len(self._lower))
        np.add.at(goal, [self._column[id(variable)] for variable in expression.linear_vars], expression.linear_coefs)
        return goal

    def indices(self, components: Iterable[Any]) -> Indices:
        """The columns of these variables, or the rows of these constraints."""
        places = [self._places[id(component)] for component in components]
        return np.concatenate([np.arange(place.start, place.stop) for place in places])

    def minimise(self, goal: np.ndarray) -> bool:
        """False if no solution is found. `gap` keeps the most by which a search that was cut short may have missed."""
        self._highs.changeColsCost(len(goal), np.arange(len(goal)), goal)
        for slack in PIN_SLACKS if self._pins else PIN_SLACKS[:1]:
            for row, (value, least_slack) in self._pins.items():
                self._pins[row] = value, max(slack, least_slack)
                self._highs.changeRowBounds(row, -INFINITY, sum(self._pins[row]))
            if self._run():
                solution = self._highs.getSolution()
                self._values, self._duals = np.array(solution.col_value), np.array(solution.row_dual)
                return True
        return False

    def values(self, family: Any) -> list[float]:
        return list(self._values[self._places[id(family)]].tolist())

    def duals(self, family: Any) -> list[float]:
        return list(self._duals[self._places[id(family)]].tolist())

    def forbid(self, columns: Indices) -> None:
        self._bound(columns, np.zeros(len(columns)), np.zeros(len(columns)))

    def freeze(self, columns: Indices) -> None:
        """Keeps these columns at their last values. Once all binaries are frozen, the programme is linear."""
        values = self._values[columns]
        if columns is self.binaries:
            values = values.round()
            self._set_type(highspy.HighsVarType.kContinuous)
        self._bound(columns, values, values)

    def release(self, columns: Indices) -> None:
        if columns is self.binaries:
            self._set_type(highspy.HighsVarType.kInteger)
        self._bound(columns, self._lower[columns], self._upper[columns])

    @contextmanager
    def pinned(self, goal: np.ndarray) -> Iterator[None]:
        """Meanwhile the goal stays as low as the last solution has it."""
        columns, row = np.flatnonzero(goal), self._highs.getNumRow()
        self._highs.addRow(-INFINITY, INFINITY, len(columns), columns, goal[columns])
        self._pins[row] = float(goal @ self._values), PIN_SLACKS[0]
        yield
        del self._pins[row]
        self._highs.deleteRows(1, np.array([row]))

    @contextmanager
    def eased(self, rows: Indices, amount: float) -> Iterator[None]:
        """Meanwhile these rows' lower bounds are so much lower."""
        self._highs.changeRowsBounds(len(rows), rows, self._row_lower[rows] - amount, self._row_upper[rows])
        yield
        self._highs.changeRowsBounds(len(rows), rows, self._row_lower[rows], self._row_upper[rows])

    def _run(self) -> bool:
        self._highs.run()
        if self._highs.getModelStatus() not in (Status.kOptimal, Status.kSolutionLimit, Status.kInfeasible):
            self._highs.clearSolver()  # now and then the last basis is too ill-conditioned to start from
            self._highs.run()
        status = self._highs.getModelStatus()
        if status == Status.kSolutionLimit and self._highs.getSolution().value_valid:
            info = self._highs.getInfo()
            self.gap = max(self.gap, info.objective_function_value - info.mip_dual_bound)
            return True
        return bool(status == Status.kOptimal)

    def _bound(self, columns: Indices, lower: np.ndarray, upper: np.ndarray) -> None:
        self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def _set_type(self, kind: highspy.HighsVarType) -> None:
        if count := len(self.binaries):
            self._highs.changeColsIntegrality(count, self.binaries, np.full(count, int(kind), dtype=np.uint8))

    def _number(self, model: Block, kind: type) -> list[Any]:
        """The model's variables or constraints, family by family."""
        members: list[Any] = []
        for block in (model, *model.periods):
            for family in block.children(ctype=kind):
                self._places[id(family)] = slice(len(members), len(members) + len(family))
                members += family.children()
        return members

    def _add_rows(self, constraints: list[linear_constraint]) -> None:
        starts: list[int] = []
        terms: list[tuple[IVariable, float]] = []
        for constraint in constraints:
            starts.append(len(terms))
            terms += constraint.terms
        columns = [self._column[id(variable)] for variable, _ in terms]
        coefficients = [coefficient for _, coefficient in terms]
        self._row_lower, self._row_upper = _bound_arrays(constraints)
        self._highs.addRows(len(starts), self._row_lower, self._row_upper, len(terms), starts, columns, coefficients)


def _bound_arrays(bounded: list[Any]) -> tuple[np.ndarray, np.ndarray]:
    """NumPy reads a missing bound as NaN."""
    lower, upper = np.array([each.lower for each in bounded], float), np.array([each.upper for each in bounded], float)
    return np.where(np.isnan(lower), -INFINITY, lower), np.where(np.isnan(upper), INFINITY, upper)
