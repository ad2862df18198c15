"""The global values of a matgas file, and the factors that turn its numbers into ours."""

import math
from dataclasses import dataclass
from typing import Self

from gascvx.errors import InputError
from gascvx.io.text import number

AIR_DENSITY = 1.2929  # kg/m³ at norm conditions
AIR_MOLAR_MASS = 0.02896  # kg/mol
_PASCAL_PER_BAR = 1e5

# Bases matter in per-unit files only, and the rest describes the file.
KNOWN_SCALARS = frozenset(
    {"gas_specific_gravity", "temperature", "sound_speed", "gas_molar_mass", "R"}
    | {"units", "is_per_unit", "per_unit", "name", "year", "version"}
    | {"base_pressure", "base_flow", "base_length", "base_time"}
)


@dataclass(frozen=True)
class Units:
    """Each of the first three turns a number of the file into bar, 1000 m³/h or metres."""

    pressure: float
    flow: float
    length: float
    gas: dict[str, float]

    @classmethod
    def of(cls, scalars: dict[str, tuple[int, str]], reading: int) -> Self:
        """From the file's `mgc.name = value` lines."""

        def value(name: str, default: float | None = None) -> float:
            if name not in scalars:
                if default is None:
                    raise InputError(f"mgc.{name} is missing")
                return default
            line, text = scalars[name]
            if not 1e-9 < (found := number(text, f"line {line}: mgc.{name}")) < 1e12:
                raise InputError(f"line {line}: mgc.{name} should be positive, and is {text}")
            return found

        _require_si(scalars)
        gravity, temperature = value("gas_specific_gravity"), value("temperature", 288.706)
        molar_mass = value("gas_molar_mass", AIR_MOLAR_MASS * gravity)
        z = value("compressibility_factor", 1.0) if reading == 1 else 1.0
        warmth = z * value("R", 8.314) * temperature
        sound_speed = value("sound_speed", math.sqrt(warmth / molar_mass))
        density, per_unit = AIR_DENSITY * gravity, _is_per_unit(scalars)
        return cls(
            pressure=(value("base_pressure") if per_unit else 1.0) / _PASCAL_PER_BAR,
            flow=(value("base_flow") if per_unit else 1.0) * 3.6 / density,
            length=value("base_length") if per_unit else 1.0,
            gas={
                "molar_mass": 1000 * molar_mass,
                "temperature": temperature,
                "norm_density": density,
                "sound_speed": sound_speed,
            },
        )

    def resistance(self, loss_coefficient: float, diameter: float) -> float:
        """Our w for p_i² − p_j² = K a² / A² · ṁ|ṁ| in SI, where K is λ L / D or a drag factor."""
        area, mass_flow = math.pi * diameter**2 / 4, self.gas["norm_density"] / 3.6
        sound_speed = self.gas["sound_speed"]
        return loss_coefficient * (sound_speed * mass_flow / area / _PASCAL_PER_BAR) ** 2


def _require_si(scalars: dict[str, tuple[int, str]]) -> None:
    if "units" not in scalars:
        raise InputError("mgc.units is missing: it should be 'si'")
    line, units = scalars["units"]
    if units.lower() != "si":
        raise InputError(f"line {line}: mgc.units is {units!r}, and only 'si' is read")


def _is_per_unit(scalars: dict[str, tuple[int, str]]) -> bool:
    line, text = scalars.get("is_per_unit") or scalars.get("per_unit") or (0, "0")
    if text.lower() not in ("0", "1", "0.0", "1.0", "false", "true"):
        raise InputError(f"line {line}: mgc.is_per_unit is {text!r}, and should be 0 or 1")
    return text.lower() in ("1", "1.0", "true")
