"""Checked records, and pydantic's complaints as sentences that name the key and the cause."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Annotated, Any, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from gascvx.errors import InputError

# Past this size a number is a slip, and its square or fifth power would overflow.
LARGEST = 1e15


def as_id(value: Any) -> Any:
    """A number as the id that it stands for: 7 and 7.0 are "7". Anything else is unchanged."""
    if isinstance(value, (str, bool)) or not isinstance(value, Real):
        return value
    if isinstance(value, Integral):
        return str(int(value))
    if not math.isfinite(number := float(value)):
        return value
    return str(int(number)) if number.is_integer() else str(value)


def by_id(values: Any) -> Any:
    """For validators: a mapping or a pandas Series as a dict whose keys are ids."""
    if not callable(getattr(values, "items", None)):
        return values
    keyed: dict[Any, Any] = {}
    for key, value in values.items():
        if (id := as_id(key)) in keyed:
            raise ValueError(f"{id!r} is given twice")
        keyed[id] = value
    return keyed


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {str(value).lower()}")
    return value


NUMERIC = BeforeValidator(_no_flag)
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST), NUMERIC]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST), NUMERIC]
Positive = Annotated[float, Field(gt=0, le=LARGEST), NUMERIC]
Id = Annotated[str, Field(min_length=1), BeforeValidator(as_id)]


class Record(BaseModel):
    """Immutable data with no unknown keys and no NaN."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def checked(cls, values: Mapping[str, Any], where: str) -> Self:
        """The record, or an `InputError` that starts with `where`."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            faults = error.errors(include_url=False)
            # A misspelt key also shows as a missing one, and the spelling is the cause.
            first = min(faults, key=lambda fault: fault["type"] != "extra_forbidden")
            raise InputError(f"{where}: {_sentence(first, cls)}") from None


@contextmanager
def naming(where: str | None) -> Iterator[None]:
    """Put a file's or an element's name before any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}" if where else str(error)) from None


def suggestion(name: object, known: Iterable[str], cutoff: float = 0.6) -> str:
    """` (did you mean 'x'?)`, or nothing where no name is near."""
    folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(str(name)[:200].casefold(), folded, n=1, cutoff=cutoff)
    return f" (did you mean {folded[nearest[0]]!r}?)" if nearest else ""


def listing(names: Iterable[str], most: int = 5) -> str:
    """`a, b and 7 more`."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def require_order(low: float | None, high: float | None, what: str) -> None:
    """For validators: refuse crossed bounds."""
    if low is not None and high is not None and low > high:
        raise ValueError(f"{what} are crossed: the lower, {low:g}, is above the upper, {high:g}")


def _sentence(fault: Mapping[str, Any], record: type[BaseModel]) -> str:
    path = [part for part in fault["loc"] if part != "by_id" and not _is_union_tag(part)]
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)[1:]
    match fault["type"]:
        case "extra_forbidden":
            known = [name for name in _keys_beside(fault["loc"], record) if name != "by_id"]
            hint = suggestion(path[-1], known) or f" (the keys are {listing(known, 30)})"
            return f"unknown key {key!r}{hint}"
        case "missing":
            return f"{key} is missing"
        case "value_error":
            return f"{key}: {fault['ctx']['error']}" if key else str(fault["ctx"]["error"])
    demand = fault["msg"].removeprefix("Input ").replace(f"{LARGEST:.0f}", f"{LARGEST:g}")
    demand = demand.removeprefix("String ").removeprefix("Tuple ").replace("valid tuple", "list")
    demand = demand.replace(" after validation", "")
    return f"{key} {demand[0].lower()}{demand[1:]}, not {fault['input']!r:.60}".lstrip()


def _is_union_tag(part: object) -> bool:
    return isinstance(part, str) and part.startswith("<")


def _keys_beside(path: tuple, record: type[BaseModel]) -> Iterable[str]:
    for part in path[:-1]:
        if part in record.model_fields:
            record = _record_in(record.model_fields[part].annotation) or record
    return record.model_fields


def _record_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_record_in, get_args(annotation))), None)
