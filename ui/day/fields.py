"""Inputs that several panels share: a point in time, and a new job."""

from datetime import timedelta
from fractions import Fraction
from typing import Any

import streamlit as st

from planning.what_if.insertion import job_like, may_lack_steps, order_for, quantity_of, with_whole_route
from shop.clock import Clock
from shop.model import Shop, ShopJob, ShopStep
from shop.text import listing, round_up
from ui.state import workspace
from ui.text import plain, visible

_SMALLEST, _LARGEST = 0.01, 1e7


def kept(key: str) -> dict[str, Any]:
    """For a form's widget, whose value must outlast a solve and a look at another tab or page."""
    return {"key": key, "persist_state": "session"}


def time_field(label: str, clock: Clock, default: Fraction, key: str) -> Fraction:
    """A date and time, or a number; either way the time since the plan's start comes back."""
    shown = clock.to_datetime(default).replace(second=0) if clock.dated else float(round_up(default))
    keeping = _until_typed(key, shown)
    if not clock.dated:
        limit, label = max(_LARGEST, 2 * abs(float(default))), f"{label} ({clock.unit_name})"
        value = st.number_input(label, -limit, limit, step=1.0, format="%g", width=200, **keeping)
        return default if value in (None, shown) else _exact(value)
    moment = st.datetime_input(label, step=timedelta(minutes=15), format="YYYY-MM-DD", width=230, **keeping)
    return default if moment in (None, shown) else clock.opening(moment)


def job_fields(shop: Shop, key: str, name: str) -> ShopJob | None:
    """A new job with no due date yet; None until its work is given."""
    cut_short = scenario.progress.done if (scenario := workspace.scenario()) else frozenset()
    products = sorted(routing.product for routing in shop.routings if routing.steps)
    jobs = {job.name: job for job in shop.jobs if job.steps and job.name not in cut_short}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            "Name", _unused(shop, name), max_chars=100, width=200, **kept(f"{key}-name")
        ).strip()
        if products and (product := _choice("Product", products, "Choose a product", f"{key}-product")):
            usual = next((quantity_of(job) for job in shop.jobs if job.product == product), None)
            job = order_for(shop, product, name, _quantity_field(usual or Fraction(1), key))
        elif model := _choice("Same work as", list(jobs), "Choose a job", f"{key}-like"):
            whole = with_whole_route(shop, jobs[model])
            job = job_like(whole, name, _size_field(quantity_of(whole), key))
        else:
            job = None
            machines = st.multiselect(
                "Or its own times, on",
                shop.machines,
                format_func=visible,
                placeholder="Choose machines",
                width=320,
                **kept(f"{key}-machines"),
            )
    if job is None:
        return _typed(shop, key, name, machines) if machines else None
    return job if _route_confirmed(shop, job, key) else None


def amount_field(
    label: str, default: Fraction, key: str, hint: str | None = None, width: int = 130
) -> Fraction:
    limit = max(_LARGEST, float(default))
    value = st.number_input(label, 0.0, limit, float(default), 1.0, "%g", help=hint, width=width, **kept(key))
    return default if value == float(default) else _exact(value)


def _choice(label: str, names: list[str], prompt: str, key: str) -> str | None:
    return st.selectbox(
        label, names, index=None, format_func=visible, placeholder=prompt, width=280, **kept(key)
    )


def _quantity_field(usual: Fraction, key: str) -> Fraction:
    return _following(
        "Quantity", usual, f"{key}-quantity", "Set-ups, waits and times for the whole lot stay."
    )


def _size_field(quantity: Fraction | None, key: str) -> Fraction:
    if quantity:
        return _quantity_field(quantity, key) / quantity
    return _following("Size", Fraction(1), f"{key}-size", "2 for twice the work. Set-ups and waits stay.")


def _following(label: str, default: Fraction, key: str, hint: str) -> Fraction:
    shown = min(max(float(default), _SMALLEST), _LARGEST)
    value = st.number_input(
        label, _SMALLEST, _LARGEST, step=1.0, format="%g", help=hint, width=150, **_until_typed(key, shown)
    )
    return default if value in (None, shown) else _exact(value)


def _until_typed(key: str, shown: object) -> dict[str, Any]:
    """For a widget that shows this value until the planner has typed another, and then keeps that."""
    typed, state = f"{key}-typed", st.session_state
    state[typed] = state.get(typed) and state.get(key) is not None
    # A widget that the browser draws anew falls back on `value`, which left out is the computer's clock.
    value = state[key] if state[typed] else shown
    if state.get(key, value) != value:
        state[key], value = value, None  # Streamlit takes it by one way at a time
    return {"value": value, "on_change": state.update, "args": ({typed: True},), **kept(key)}


def _route_confirmed(shop: Shop, job: ShopJob, key: str) -> bool:
    """Shows the route, so that a promise is never made for less work than the planner has in mind."""
    if shop.has_steps:
        steps = (f"{step.number} {step.name or listing(step.times, most=2)}".strip() for step in job.steps)
        st.caption(plain(f"Route: {' → '.join(steps)}"))
    if not may_lack_steps(shop, job):
        return True
    st.warning(
        f"That job begins at step {job.steps[0].number}. If earlier steps are finished, Duewise does not "
        "have them, and the date would be too early. Choose a job that has not been started."
    )
    return st.checkbox("These steps are all of the new job", **kept(f"{key}-whole-{job.steps[0].number}"))


def _typed(shop: Shop, key: str, name: str, machines: list[str]) -> ShopJob:
    times, unit = {}, Clock.of(shop).unit_name
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for machine in machines:
            label = plain(f"Time on {machine} ({unit})")
            time = st.number_input(
                label, _SMALLEST, _LARGEST, 1.0, 1.0, "%g", width=200, **kept(f"{key}-on-{machine}")
            )
            times[machine] = _exact(time)
        families = sorted({job.family for job in shop.jobs if job.family}) if shop.changeovers else []
        family = None
        if families:
            family = st.selectbox("Family", families, format_func=visible, width=200, **kept(f"{key}-family"))
    return ShopJob(name, (ShopStep(times=times),), due=None, family=family)


def _unused(shop: Shop, stem: str) -> str:
    taken = {job.name for job in shop.jobs}
    return next(name for number in range(1, len(taken) + 2) if (name := f"{stem} {number}") not in taken)


def _exact(value: float) -> Fraction:
    return Fraction(f"{value:.6f}")
