"""A model's relaxation or its exact MINLP, as a file for another solver."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.io.atomic import check_writable, write_atomically
from gascvx.modeling.cip import cip_text
from gascvx.modeling.export.cbf import cbf_text
from gascvx.modeling.export.mps import mps_text
from gascvx.modeling.export.nl import nl_text
from gascvx.modeling.lowering import lower
from gascvx.modeling.model import Model
from gascvx.modeling.presolve import presolve, rescale
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible, propagate
from gascvx.modeling.rows import UnboundedError
from gascvx.network.case import Case
from gascvx.problem.gas_model import as_model
from gascvx.problem.one_way import with_one_way_stores
from gascvx.search.options import Options
from gascvx.search.relaxation import relax_model

# Each with the method and the compressor form that it takes when none is named.
_RELAXED = {".cbf": (cbf_text, "R1", "soc"), ".mps": (mps_text, "R3", "none")}
_EXACT = {".nl": nl_text, ".cip": cip_text}


def export(
    case: Case | Model,
    path: str | os.PathLike[str],
    *,
    objective: str | None = None,
    method: str | None = None,
    compressor: str | None = None,
    tighten: str = "propagate",
    continuous: bool = False,
) -> None:
    """Write a relaxation as .cbf or .mps, or the exact MINLP as .nl or .cip.

    The file always minimises, so a maximised objective is written with the opposite sign.
    """
    check_writable(arguments.path("path", path))
    text = export_text(
        as_model(case, objective),
        path,
        method=method,
        compressor=compressor,
        tighten=tighten,
        continuous=arguments.flag("continuous", continuous),
    )
    write_atomically(path, text)


def export_text(
    model: Model,
    path: str | os.PathLike[str],
    *,
    method: str | None = None,
    compressor: str | None = None,
    tighten: str = "propagate",
    continuous: bool = False,
) -> str:
    """What a file of this name holds: .cbf or .mps a relaxation, .nl or .cip the MINLP."""
    suffix, model = Path(path).suffix.lower(), with_one_way_stores(model)
    if suffix in _RELAXED:
        write, usual_method, usual_compressor = _RELAXED[suffix]
        method = usual_method if method is None else method
        compressor = usual_compressor if compressor is None else compressor
        if not Options(method=method).is_conic:
            raise InputError(f"{path}: it holds a relaxation such as R1; write the MINLP as .nl")
        relaxation = relax_model(
            model, method=method, compressor=compressor, tighten=tighten, continuous=continuous
        )
        return write(relaxation.padded())
    if suffix not in _EXACT:
        raise InputError(f"{path}: the name must end in .cbf, .mps, .nl or .cip")
    if method not in (None, "global") or compressor or continuous:
        raise InputError(f"{path}: it holds the exact MINLP; write a relaxation as .cbf or .mps")
    if tighten not in ("none", "propagate"):
        raise InputError(f"{path}: for the MINLP, tighten must be none or propagate")
    try:
        return _EXACT[suffix](_minlp(model, tighten=tighten == "propagate"))
    except UnboundedError as error:
        raise InputError(f"{error}; give the model's variables bounds") from None


def _minlp(model: Model, *, tighten: bool) -> Program:
    program = _with_bounded_terms(lower(model))
    try:
        reduced = presolve(program, tighten=tighten).program
    except Infeasible:
        return program  # the reader can then find that out for itself
    return rescale(reduced).program if reduced.width else program


def _with_bounded_terms(program: Program) -> Program:
    """Big-M rows need ranges for the terms. The rows that define their inputs give just those."""
    inputs = np.zeros(program.width)
    inputs[program.nonlinear_inputs()] = 1.0
    definitions = program.rows[abs(program.rows.matrix) @ inputs > 0]
    bounded = propagate(replace(program, rows=definitions))
    return program.boxed(bounded.lower, bounded.upper)
