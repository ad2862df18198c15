"""A program's linear part as a HiGHS model."""

import highspy
import numpy as np

from gascvx.modeling.affine import Interval
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.modeling.safeguard import safe_rows, safe_sides


def highs_model(linear: Program, *, integer: bool = True) -> highspy.Highs:
    """It is silent and keeps to one thread. The rows must have no guards."""
    highs, columns = highspy.Highs(), np.arange(linear.width, dtype=np.int32)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.addVars(linear.width, *safe_sides(*linear.box))
    highs.changeColsCost(linear.width, columns, linear.cost)
    highs.changeObjectiveOffset(linear.constant)
    if integer:
        highs.changeColsIntegrality(linear.width, columns, linear.binary.astype(np.uint8))
    add_rows(highs, linear.rows, linear.box)
    return highs


def add_rows(highs: highspy.Highs, rows: Rows, box: Interval) -> Rows:
    """Returns the rows as HiGHS has them: safeguarded for points in the box."""
    rows = safe_rows(rows, box)
    matrix = rows.matrix
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    if highs.addRows(len(rows), rows.lower, rows.upper, *entries) == highspy.HighsStatus.kError:
        raise ArithmeticError("HiGHS refused the rows of a relaxation")
    return rows


def run(highs: highspy.Highs) -> highspy.HighsModelStatus:
    """Solve, on one thread unless the caller's own use of HiGHS has already fixed another count."""
    refused = highs.run() == highspy.HighsStatus.kError
    if refused and highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        highs.setOptionValue("threads", 0)
        highs.run()
    return highs.getModelStatus()
