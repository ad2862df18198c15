"""A linear relaxation in the free MPS format."""

import tempfile
from pathlib import Path

import highspy

from gascvx.errors import InputError
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.highs_model import highs_model


def mps_text(program: ConicProgram) -> str:
    if len(program.cones):
        raise InputError(
            f"MPS holds linear relaxations only, and this one has {len(program.cones)} cones: "
            "write CBF. Method R3 with compressor none is linear, unless line pack or the model "
            "itself has cones"
        )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "relaxation.mps"
        if highs_model(program.linear).writeModel(str(path)) == highspy.HighsStatus.kError:
            raise OSError("HiGHS could not write the relaxation")
        return path.read_text(encoding="ascii")
