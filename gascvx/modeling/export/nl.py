"""The exact MINLP in AMPL's NL format, which SCIP, BARON and Couenne read."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pyscipopt

from gascvx.modeling.cip import cip_text
from gascvx.modeling.program import Program
from gascvx.modeling.terms import SignedSquare


class _WithAbs(SignedSquare):
    """NL has no operator for x|x|."""

    def text(self, parameter: float, inputs: Sequence[str]) -> str:
        return f"{parameter!r}*({inputs[0]})*abs({inputs[0]})"


def nl_text(program: Program) -> str:
    terms = tuple(
        _WithAbs(term.operands, term.parameter) if isinstance(term, SignedSquare) else term
        for term in program.terms
    )
    model = pyscipopt.Model()
    model.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder) / "program.cip", Path(folder) / "program.nl"
        source.write_text(cip_text(replace(program, terms=terms)), encoding="ascii")
        model.readProblem(str(source))
        model.writeProblem(str(target), verbose=False)
        return target.read_text(encoding="ascii")
