"""A program's linear part as a HiGHS model."""

import highspy
import numpy as np

from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows


def highs_model(linear: Program, *, integer: bool = True) -> highspy.Highs:
    """It is silent and keeps to one thread. The rows must have no guards."""
    highs, columns = highspy.Highs(), np.arange(linear.width, dtype=np.int32)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.addVars(linear.width, linear.lower, linear.upper)
    highs.changeColsCost(linear.width, columns, linear.cost)
    highs.changeObjectiveOffset(linear.constant)
    if integer:
        highs.changeColsIntegrality(linear.width, columns, linear.binary.astype(np.uint8))
    add_rows(highs, linear.rows)
    return highs


def add_rows(highs: highspy.Highs, rows: Rows) -> None:
    matrix = rows.matrix
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    highs.addRows(len(rows), rows.lower, rows.upper, *entries)
