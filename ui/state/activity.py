"""Whether a tab's script is at work, for a request from outside it that must not overtake a change."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

BETWEEN_RUNS = 0.1  # seconds; a run that is asked for, or that follows another, has begun by then


@dataclass
class Activity:
    under_way: int = 0
    ended: float = float("-inf")

    @property
    def is_running(self) -> bool:
        return self.under_way > 0 or time.perf_counter() < self.ended + BETWEEN_RUNS


def activity() -> Activity:
    return st.session_state.setdefault("activity", Activity())


@contextmanager
def at_work() -> Iterator[None]:
    """Around a run of the page, and around what may change the plan outside one: a fragment or a callback."""
    own = activity()
    own.under_way += 1
    try:
        yield
    finally:
        own.ended = time.perf_counter()
        own.under_way -= 1
