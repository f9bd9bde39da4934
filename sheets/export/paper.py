"""How much text a cell holds, and how many columns a page. Widths are in the screen's pixels."""

import re
from collections.abc import Sequence
from functools import lru_cache

SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN = 0.4, 0.5, 0.6  # inches
# A4 within its margins. A printer makes a column 6% wider than the screen does, whose digits are rounded.
PORTRAIT, LANDSCAPE = (int((inches - 2 * SIDE_MARGIN) * 96 / 1.065) for inches in (8.27, 11.69))
LANDSCAPE_POINTS = int((8.27 - TOP_MARGIN - BOTTOM_MARGIN) * 72)  # down the page
SMALLEST_TYPE = 9  # points, on paper
LEAST_SCALE = 0.9  # at which a table's 10 points print so

_EMS = {" ": 0.23} | dict.fromkeys("ijlI.,:;'", 0.26) | dict.fromkeys("frt!|()[]-/", 0.34)
_EMS |= dict.fromkeys("mwMW@%", 0.86)


@lru_cache(maxsize=20_000)
def text_pixels(text: str, points: int = 10) -> int:
    """In Calibri, and enough for bold."""
    ems = sum(_EMS.get(c) or (1.0 if c >= "\u2e80" else 0.61 if c.isupper() else 0.51) for c in text)
    return round(ems * points * 4 / 3 * 1.04)


def words(text: str) -> list[str]:
    """The parts between which a line may break."""
    return re.split(r"(?<=[- \u2e80-\uffff])", text)


def lines(text: str, pixels: int, points: int = 10) -> int:
    """How many it takes when it is wrapped."""
    count, line = 1, ""
    for word in words(text):
        if line and text_pixels((line + word).rstrip(), points) > pixels:
            count, line = count + 1, ""
        line += word
        count += max(0, text_pixels(word.rstrip(), points) - 1) // pixels
    return count


def narrowed(widths: Sequence[int], least: Sequence[int], repeated: int, room: int) -> list[int]:
    """Just enough for the fewest pages across. The widest give way first."""
    fewest = pages_across(least, repeated, room)
    capped = (
        [max(low, min(width, cap)) for width, low in zip(widths, least, strict=True)]
        for cap in range(max(widths), -1, -1)
    )
    return next(each for each in capped if pages_across(each, repeated, room) <= fewest)


def pages_across(widths: Sequence[int], repeated: int, room: int) -> int:
    """With the first `repeated` columns on every page."""
    pages, used = 1, 0
    for width in widths:
        if used + width > room:
            pages, used = pages + 1, sum(widths[:repeated])
        used += width
    return pages
