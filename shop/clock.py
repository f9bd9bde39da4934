"""Time as the planner speaks it: elapsed units, dates, and how each is written."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from shop.model import Moment, Shop, TimeUnit
from shop.text import count, format_number, plain_number

# Spelled out, because strftime follows the machine's language and the rest of the app does not.
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

Interval = tuple[Fraction, Fraction]  # [start, end) since the plan's start, in the shop's unit
ZERO = Fraction(0)
_MICROSECOND = timedelta(microseconds=1)
_MINUTES_AS_HOURS = 120
_SECONDS_MATTER = 600  # in a length of fewer seconds than this
_HOURS_AS_DAYS = 48


def format_date(moment: date | datetime, year: bool = False) -> str:
    """'Mon 1 Mar 08:00', or 'Mon 1 Mar' for a date with no time of day."""
    text = f"{WEEKDAYS[moment.weekday()]} {moment.day} {MONTHS[moment.month - 1]}"
    if year:
        text += f" {moment.year}"
    if isinstance(moment, datetime):
        text += " " + moment.time().isoformat("seconds" if moment.second else "minutes")
    return text


def format_days(days: tuple[int, ...]) -> str:
    """Weekdays as the Shifts sheet takes them: 'Mon-Fri', 'Mon, Wed'."""
    ordered = sorted(set(days))
    if len(ordered) > 2 and ordered[-1] - ordered[0] == len(ordered) - 1:
        return f"{WEEKDAYS[ordered[0]]}-{WEEKDAYS[ordered[-1]]}"
    return ", ".join(WEEKDAYS[day] for day in ordered)


def _hours_and_minutes(seconds: Fraction) -> str:
    if seconds < 1:
        return f"{format_number(seconds)} seconds"
    if seconds < _SECONDS_MATTER:
        minutes, rest = divmod(round(seconds), 60)
        if rest:
            return f"{minutes} min {rest} s" if minutes else count(rest, "second")
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours and minutes:
        return f"{hours:,} h {minutes} min"
    return count(hours, "hour") if hours else count(minutes, "minute")


@dataclass(frozen=True)
class Clock:
    """Converts between the time elapsed since the plan's start and the calendar."""

    unit: TimeUnit | None = None
    plan_start: datetime | None = None

    @classmethod
    def of(cls, shop: Shop) -> "Clock":
        return cls(shop.unit, shop.plan_start)

    @property
    def dated(self) -> bool:
        """Whether times are shown as dates."""
        return self.unit is not None and self.plan_start is not None

    @property
    def unit_name(self) -> str:
        return self.unit.value if self.unit else "time units"

    def can_tell(self, moment: Moment) -> bool:
        """Whether the moment has an elapsed time on this clock."""
        return self.dated or not isinstance(moment, date)

    def opening(self, moment: Moment) -> Fraction:
        """Elapsed time of a release, a pin, a From or now: a bare date is the start of that day."""
        return self._elapsed(moment, days_after=0)

    def closing(self, moment: Moment) -> Fraction:
        """Elapsed time of a due date, a horizon or a To: a bare date is the end of that day."""
        return self._elapsed(moment, days_after=1)

    def to_datetime(self, elapsed: Fraction | int) -> datetime:
        """To the nearest second, and held within the calendar's range."""
        unit, start = self._calendar()
        try:
            return start + timedelta(seconds=round(elapsed * unit.seconds))
        except OverflowError:
            return datetime(9999, 12, 31) if elapsed > 0 else datetime.min

    def to_moment(self, elapsed: Fraction) -> Moment:
        """A datetime where the shop speaks in dates and one says it exactly, else the number."""
        if self.dated and self.opening(moment := self.to_datetime(elapsed)) == elapsed:
            return moment
        return elapsed

    def value(self, elapsed: Fraction | int) -> datetime | int | float:
        """A point in time for a table or a chart."""
        return self.to_datetime(elapsed) if self.dated else plain_number(elapsed)

    def format_time(self, elapsed: Fraction | int) -> str:
        """A point in time: 'Mon 1 Mar 08:00', or '6'."""
        if not self.dated:
            return format_number(elapsed)
        moment = self.to_datetime(elapsed)
        return format_date(moment, year=moment.year != self._calendar()[1].year)

    def format_moment(self, moment: Moment) -> str:
        """A moment as typed: a date with no time of day stays one."""
        if not isinstance(moment, date):
            return self.format_time(moment)
        return format_date(moment, year=self.plan_start is None or moment.year != self.plan_start.year)

    def format_duration(self, length: Fraction | int) -> str:
        """A length in the shop's unit, as it would be typed: '1 day', '2.5 hours'."""
        return f"{format_number(length)} {self.unit_name[:-1] if length == 1 else self.unit_name}"

    def format_length(self, length: Fraction) -> str:
        """Working time as a planner says it: '7 minutes', '30 h 20 min'. Never days of 24 hours."""
        if self.unit is None or self.unit is TimeUnit.DAYS or not length:
            return self.format_duration(length)
        return _hours_and_minutes(length * self.unit.seconds)

    def format_span(self, length: Fraction) -> str:
        """Time on the calendar, such as lateness: '8 days 2 h'. Only with dates has a day 24 hours."""
        if not self.dated or not length:
            return self.format_length(length)
        seconds = length * self._calendar()[0].seconds
        hours = seconds / TimeUnit.HOURS.seconds
        if hours >= (24 if self.unit is TimeUnit.DAYS else _HOURS_AS_DAYS):
            days, rest = divmod(round(hours), 24)
            return count(days, "day") + f" {rest} h" * bool(rest)
        return _hours_and_minutes(seconds)

    def scale_for(self, amount: Fraction) -> tuple[Fraction, str]:
        """What to divide by, and the unit that gives: hours for many minutes, minutes for part of an hour."""
        if self.unit is TimeUnit.MINUTES and not 0 < abs(amount) < _MINUTES_AS_HOURS:
            return Fraction(60), TimeUnit.HOURS.value
        if self.unit is TimeUnit.HOURS and 0 < abs(amount) < 1:
            return Fraction(1, 60), TimeUnit.MINUTES.value
        return Fraction(1), self.unit_name

    def format_cost(self, cost: Fraction, rounding: Callable[[Fraction, int], Fraction] = round) -> str:
        """Weighted time: '45 minutes', '558 hours', or '3' with no unit. A limit is rounded one way."""
        if self.unit is None:
            return format_number(rounding(cost, 2) or cost)
        divisor, unit = self.scale_for(cost)
        size = cost / divisor
        places = 0 if abs(size) >= 100 else 1 if abs(size) >= 10 or divisor > 1 else 2
        size = rounding(size, places) or size
        return f"{format_number(size)} {unit[:-1] if size == 1 else unit}"

    def format_cost_change(self, change: Fraction) -> str:
        return f"{'+' if change > 0 else '−'}{self.format_cost(abs(change))}" if change else "no change"

    def format_end(self, elapsed: Fraction) -> str:
        """When something is done: a date, or with no dates a length of time with its unit."""
        return self.format_time(elapsed) if self.dated else self.format_length(elapsed)

    def onto(self, other: "Clock") -> Callable[[Fraction], Fraction]:
        """Turns a time on this clock into the same moment on the other.

        Units are converted where both clocks have one, and starts where both have dates.
        """
        scale = Fraction(self.unit.seconds, other.unit.seconds) if self.unit and other.unit else Fraction(1)
        offset = other.opening(self._calendar()[1]) if self.dated and other.dated else ZERO
        return lambda elapsed: elapsed * scale + offset

    def _elapsed(self, moment: Moment, days_after: int) -> Fraction:
        if not isinstance(moment, date):
            return moment if isinstance(moment, Fraction) else Fraction(moment)
        unit, start = self._calendar()
        if isinstance(moment, datetime):
            since = moment - start
        else:
            since = datetime.combine(moment, time()) - start + timedelta(days=days_after)
        return Fraction(since // _MICROSECOND, unit.seconds * 10**6)

    def _calendar(self) -> tuple[TimeUnit, datetime]:
        if self.unit is None or self.plan_start is None:
            raise ValueError("Dates need a time unit and a plan start.")
        return self.unit, self.plan_start
