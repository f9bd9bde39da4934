"""Inputs that several panels share: a point in time, and a new job."""

from datetime import timedelta
from fractions import Fraction

import streamlit as st

from planning.what_if.insertion import job_like
from shop.clock import Clock
from shop.model import Shop, ShopJob, ShopStep
from shop.text import round_up
from ui.state import workspace
from ui.text import plain, visible

_LARGEST = 1e7


def time_field(label: str, clock: Clock, default: Fraction, key: str) -> Fraction:
    """A date and time, or a number; either way the time since the plan's start comes back."""
    if not clock.dated:
        shown = float(round_up(default))
        limit = max(_LARGEST, 2 * abs(shown))
        label = f"{label} ({clock.unit_name})"
        value = st.number_input(label, -limit, limit, shown, 1.0, "%g", key=key, width=200)
        return default if value == shown else _exact(value)
    first = clock.to_datetime(default).replace(second=0)
    moment = st.datetime_input(
        label, first, key=key, step=timedelta(minutes=15), format="YYYY-MM-DD", width=230
    )
    return default if moment in (None, first) else clock.opening(moment)


def job_fields(shop: Shop, key: str, name: str) -> ShopJob | None:
    """A new job with no due date yet; None until its work is given."""
    cut_short = scenario.progress.done if (scenario := workspace.scenario()) else frozenset()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", _unused(shop, name), max_chars=100, key=f"{key}-name", width=200).strip()
        model = st.selectbox(
            "Same work as",
            [index for index, job in enumerate(shop.jobs) if job.name not in cut_short],
            index=None,
            format_func=lambda index: visible(shop.jobs[index].name),
            placeholder="Choose a job",
            key=f"{key}-like",
            width=280,
        )
        if model is not None:
            hint = "2 for twice the quantity: every time is doubled."
            size = st.number_input("Size", 0.01, 1000.0, 1.0, 0.5, "%g", f"{key}-size", hint, width=130)
            return job_like(shop.jobs[model], name, _exact(size))
        machines = st.multiselect(
            "Or its own times, on",
            shop.machines,
            format_func=visible,
            placeholder="Choose machines",
            key=f"{key}-machines",
            width=320,
        )
    return _typed(shop, key, name, machines) if machines else None


def amount_field(
    label: str, default: Fraction, key: str, hint: str | None = None, width: int = 130
) -> Fraction:
    limit = max(_LARGEST, float(default))
    value = st.number_input(label, 0.0, limit, float(default), 1.0, "%g", key, hint, width=width)
    return default if value == float(default) else _exact(value)


def _typed(shop: Shop, key: str, name: str, machines: list[str]) -> ShopJob:
    times, unit = {}, Clock.of(shop).unit_name
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for machine in machines:
            label = plain(f"Time on {machine} ({unit})")
            time = st.number_input(
                label, 0.01, _LARGEST, 1.0, 1.0, "%g", key=f"{key}-on-{machine}", width=200
            )
            times[machine] = _exact(time)
        families = sorted({job.family for job in shop.jobs if job.family}) if shop.changeovers else []
        family = None
        if families:
            family = st.selectbox("Family", families, format_func=visible, key=f"{key}-family", width=200)
    return ShopJob(name, (ShopStep(times=times),), due=None, family=family)


def _unused(shop: Shop, stem: str) -> str:
    taken = {job.name for job in shop.jobs}
    return next(name for number in range(1, len(taken) + 2) if (name := f"{stem} {number}") not in taken)


def _exact(value: float) -> Fraction:
    return Fraction(f"{value:.6f}")
