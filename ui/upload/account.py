"""What became of every row, and two ways to see at a glance whether the work was read right."""

from collections import Counter
from fractions import Fraction

import streamlit as st

from sheets.reading.outcome import Account, Rows
from shop.clock import ZERO, Clock
from shop.model import Shop, TimeUnit
from shop.resolve import resolved
from shop.text import count, format_number, length_text, listing, needs_text, run_text
from ui.columns import show_rows
from ui.text import plain, visible


def render(account: Account, shop: Shop, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="account"):
        st.markdown(plain(sentence(account, shop)), width="stretch")
        looking = st.toggle("Look closer", key="look_closer")
    if not looking:
        return
    parts = {part.what: part for part in (account.planned, *account.left_out)}
    tabs = st.tabs(["Work on each machine", "One job's route", *map(plain, parts)])
    with tabs[0]:
        _loads(shop)
    with tabs[1]:
        _route(shop, key)
    for tab, part in zip(tabs[2:], parts.values(), strict=True):
        with tab:
            _rows(account, part)


def sentence(account: Account, shop: Shop) -> str:
    steps = [step for job in resolved(shop).jobs for step in job.steps]
    work = sum((min(step.eligible.values(), default=ZERO) for step in steps), ZERO)
    rows = account.planned.count + sum(part.count for part in account.left_out)
    text = f"{count(rows, 'row')}: {count(len(shop.jobs), 'job')} with {count(len(steps), 'step')}"
    on_machines = sum(bool(step.times) for step in steps)
    text += f" ({on_machines:,} on machines)" if 0 < on_machines < len(steps) else ""
    text += f" and {_amount(work, shop)} of work at the fastest" if work else ""
    left_out = listing((part.what for part in account.left_out), most=len(account.left_out) + 1)
    return f"{text}; {left_out} left out." if left_out else f"{text}."


def _amount(work: Fraction, shop: Shop) -> str:
    if shop.unit is TimeUnit.MINUTES and work >= 600:
        return f"{round(work / 60):,} hours"
    return Clock.of(shop).format_duration(round(work, 0 if work >= 20 else 2))


def _loads(shop: Shop) -> None:
    steps, work = Counter[str](), dict.fromkeys(shop.machines, 0.0)
    for step in (step for job in resolved(shop).jobs for step in job.steps):
        times = step.eligible
        steps.update(times.keys())
        for machine, time in times.items():
            work[machine] = work.get(machine, 0.0) + float(time) / len(times)
    st.caption("A step that several machines can do is shared out evenly among them.")
    rows = [(name, f"{steps[name]:,}", _amount(Fraction(time), shop)) for name, time in work.items()]
    show_rows(("Machine", "Steps it can do", "Work"), rows, "Work on each machine")


def _route(shop: Shop, key: str) -> None:
    jobs, clock = shop.jobs, Clock.of(shop)
    longest = max(range(len(jobs)), key=lambda index: len(jobs[index].steps))
    index = st.selectbox(
        "Job", range(len(jobs)), longest, lambda n: visible(jobs[n].name), key=f"{key}-route", width=260
    )
    job, rows = jobs[index], []
    for step, plain_step in zip(job.steps, resolved(shop).jobs[index].steps, strict=True):
        works, times = (
            step.works.values(),
            sorted(plain_step.eligible.values() or [plain_step.duration or ZERO]),
        )
        rows.append(
            (
                f"{step.number} {step.name}",
                listing(plain_step.eligible) or needs_text(step.needs) or "none",
                "" if step.open_quantity is None else format_number(step.open_quantity),
                listing(dict.fromkeys(length_text(work.setup, shop.unit) for work in works if work.setup)),
                listing(dict.fromkeys(run_text(work, shop.unit) for work in works)),
                " to ".join(dict.fromkeys(_about(time, shop) for time in (times[0], times[-1]))),
                length_text(step.wait, shop.unit) if step.wait else "",
                ", ".join(step.after),
            )
        )
    due = "no due date" if job.due is None else f"due {clock.format_moment(job.due)}"
    st.caption(plain(f"Job {job.name}: {due}, weight {format_number(job.weight)}."))
    show_rows(
        ("Step", "On one of", "To make", "Setup", "Run", "Takes", "Wait", "After"), rows, "One job's route"
    )


def _about(time: Fraction, shop: Shop) -> str:
    """A time that was worked out, to the minute or else to the second."""
    if shop.unit is None:
        return format_number(time)
    grain = Fraction(60 if time * shop.unit.seconds >= 60 else 1, shop.unit.seconds)
    return length_text(round(time / grain) * grain, shop.unit)


def _rows(account: Account, part: Rows) -> None:
    if len(part.first) < part.count:
        st.caption(f"The first {len(part.first):,}.")
    show_rows(
        ("Row", *account.headings), ((str(row), *cells) for row, cells in part.first.items()), part.what
    )
