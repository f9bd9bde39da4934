"""Whether machines' names suggest that they do different things."""

from collections.abc import Iterable

from sheets.reading.words import columns as words
from sheets.reading.words import tokens


def differ_in_kind(names: Iterable[str]) -> bool:
    """Saw and Mill do, as do Stage 1 and Stage 2; M1 and M2 do not, nor CNC lathe and Manual lathe."""
    kinds = [{word for word in tokens(name) if len(word) > 1 and not word.isdigit()} for name in names]
    if len(kinds) > 1 and all(kind & words.STAGES for kind in kinds):
        return True
    kinds = [kind for each in kinds if (kind := each - words.TIME_GROUPS)]
    return len(kinds) > 1 and not set.intersection(*kinds)
