"""What every table of a study shares: which keys it knows, and which of them it writes out."""

from collections.abc import Mapping
from typing import Any

from pydantic import SerializerFunctionWrapHandler, model_serializer, model_validator

from gascvx.network.validation import Record, suggestion

# Sweep folders know a study by a digest of its keys, and the first release wrote these in any case.
_ALWAYS_WRITTEN = (
    "file",
    "by_id",
    "level_min",
    "injection_efficiency",
    "withdrawal_factor",
    "withdrawal_cost",
)
_NOT_FOR_USERS = ("file", "by_id", "state_from")
_HOMES = {
    "at the top, above the first table": """base periods hours start profile loads entries make_up
        line_pack shortage_price hardware ambient_temperature""",
    "in a table such as [compressors]": """ratio reverse bypass keep_own pressure_limits min_up
        min_down initial initial_periods""",
    "under [compressors]": """fuel_factor kappa fuel_drawn fuel_price power_price startup_cost
        boost_price ramp_price""",
    "in a table such as [compressors.ID] or [pipes.ID]": "out",
    "under [nodes.ID]": "pressure_min pressure_max supply_min supply_max price initial_pressure",
    "under [[stores]]": "final size",
}


class Table(Record):
    """A table of a study. An optional key is written out only where it has been given a value."""

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping | cls):
            raise ValueError(f"should be a table, not {given!r:.60}")
        for key in dict(given):
            if key not in cls.model_fields:
                raise ValueError(cls._complaint(key))
        return given

    @classmethod
    def _complaint(cls, key: object) -> str:
        known = [name for name in cls.model_fields if name not in _NOT_FOR_USERS]
        known += ["base"] if "periods" in known else []
        homes = (f" (it belongs {home})" for home, keys in _HOMES.items() if key in keys.split())
        hint = next(homes, "") or suggestion(key, known)
        return f"unknown key {key!r}{hint}. The keys here are {', '.join(sorted(known))}"

    @model_serializer(mode="wrap")
    def _without_defaults(self, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
        defaults = {key: field.default for key, field in type(self).model_fields.items()}
        written = {
            key: value
            for key, value in write(self).items()
            if key in _ALWAYS_WRITTEN or getattr(self, key) != defaults[key]
        }
        # An arc inherits what it leaves out, so it must spell out a default that its table lacks.
        for own in written.get("by_id", {}).values():
            own |= {key: defaults[key] for key in written if key not in own and key != "by_id"}
        return written
