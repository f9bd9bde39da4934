"""What a problem may have beyond one step a job on machines that are always free."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from inspect import signature
from typing import Any


class Feature(Enum):
    """A method is used only where it lists all of a problem's, in `supports.py`."""

    TARDINESS = auto()  # one for each Objective, by the same name
    COMPLETION = auto()
    HORIZON = auto()
    DEADLINES = auto()
    PINNED_MACHINES = auto()
    PINNED_STARTS = auto()
    RELEASES = auto()
    SHIFTS = auto()
    PAUSES = auto()
    STOPS = auto()
    CHANGEOVERS = auto()
    MACHINE_UNITS = auto()
    NEEDS = auto()
    NO_MACHINE = auto()
    ROUTES = auto()  # several steps a job, in turn or side by side
    WAITS = auto()
    LINKS = auto()
    UNEVEN_LAGS = auto()  # `Problem.lag_after` is not the lag of every arc from its step


# Each field, and the feature that a problem has once the field differs from its default.
# None is for a field that all methods read, or that counts only through another.
_FIELDS: dict[str, dict[str, Feature | None]] = {
    "Problem": dict.fromkeys(["jobs", "steps", "machines", "resources", "objective"])
    | {"horizon": Feature.HORIZON},
    "Job": dict.fromkeys(["due", "weight", "family"])
    | {"release": Feature.RELEASES, "deadline": Feature.DEADLINES},
    "Step": dict.fromkeys(["job", "modes", "beside"])
    | {"pinned_machine": Feature.PINNED_MACHINES, "pinned_start": Feature.PINNED_STARTS}
    | {"needs": Feature.NEEDS, "not_before": Feature.RELEASES, "wait": Feature.WAITS, "after": Feature.LINKS},
    "Mode": dict.fromkeys(["machine", "duration"]),
    "Need": dict.fromkeys(["resource", "units"]),
    "Machine": {"calendar": None, "units": Feature.MACHINE_UNITS, "changeovers": Feature.CHANGEOVERS},
    "Calendar": {"period": Feature.SHIFTS, "shifts": None, "pauses": Feature.PAUSES, "stops": Feature.STOPS},
}
# Where the default is not the only value without effect.
_HAS_EFFECT: dict[str, Callable[[Any], bool]] = {
    "Job.release": lambda time: time > 0,
    "Step.not_before": lambda time: time > 0,
    "Machine.changeovers": lambda times: any(times.values()),
}


def features_in(kind: type, parts: Sequence[object]) -> Iterator[Feature]:
    """Those that the fields of these parts of a problem bring. An undeclared field is an error."""
    declared = _FIELDS[kind.__name__]
    for name, parameter in signature(kind).parameters.items():
        field = f"{kind.__name__}.{name}"
        if name not in declared:
            raise NotImplementedError(f"{field} has no feature. Declare it in solver/features.py.")
        if feature := declared[name]:
            values, has_effect = (getattr(part, name) for part in parts), _HAS_EFFECT.get(field)
            if any(has_effect(value) if has_effect else value != parameter.default for value in values):
                yield feature
