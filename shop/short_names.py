"""Names that fit on a bar of a chart."""

import re
from collections import Counter
from collections.abc import Sequence

_NUMBERED = re.compile(r"(\D*)(\d*)")  # what stands before a name's first number, and that number
_TELLING_DIGITS = 3  # an order's number is known without its letters; the 1 of "Rush 1" is not
_USUAL_SHARE = 0.8  # of the names, for what they begin with to go without saying


def short_names(names: Sequence[str]) -> dict[str, str]:
    """For each name that has one, a shorter form that is no other's: 'WO-4105 Hub' is '4105'."""
    parts = {name: _NUMBERED.findall(name)[0] for name in names}
    stems = Counter(stem for stem, _ in parts.values())

    def number(name: str) -> str:
        stem, digits = parts[name]
        return digits if len(digits) >= _TELLING_DIGITS or stems[stem] >= _USUAL_SHARE * len(names) else ""

    def first_word(name: str) -> str:
        word = name.partition(" ")[0]
        return word if parts[name][1] in word else ""

    short: dict[str, str] = {}
    for shorten in (number, first_word, _initials):
        forms = {name: shorten(name) for name in names if name not in short}
        uses = Counter([*forms.values(), *short.values()])
        for name, form in forms.items():
            if form and uses[form] == 1 and (form == name or form not in parts):
                short[name] = form
    return short


def _initials(name: str) -> str:
    return "".join(re.findall(r"\d+|\b\w", name))
