"""The files on the Upload page, the planner's answers about them, and their latest reading."""

import secrets
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from planning.uploads.remembered import forget, reading_context
from sheets.job_columns import MANY
from sheets.profile import TableProfile
from sheets.reading import Choices, Context, File, Question, Reading, Role, read_files
from ui.state.session import guarded, store, tab


@dataclass
class Attempt:
    files: dict[str, File]  # by what tells one upload of a file from the next
    context: Context
    replaced: dict[str, str] = field(
        default_factory=dict
    )  # the names of files that a newer one stands in for
    choices: Choices = field(default_factory=Choices)
    visit: str = field(default_factory=secrets.token_hex)  # shared by attempts with a file in common
    loaded: bool = False  # whether the workspace has this reading
    _reading: Reading | None = None

    @property
    def reading(self) -> Reading:
        """The files are read again only after a correction."""
        if self._reading is None:
            with st.spinner("Reading"):
                self._reading = read_files(list(self.files.values()), self.choices, self.context)
        return self._reading

    @property
    def has_answers(self) -> bool:
        """Of the kind that holds for tomorrow's export too."""
        lasting = replace(self.choices, plan_start=None, sheet=None)
        return lasting != Choices() or self.reading.preview.remembered is not None

    def correct(self, **changes: Any) -> None:
        # Roles and weights belong to the sheet that they were chosen for.
        fresh: dict[str, Any] = {"roles": {}, "priority_weights": {}} if "sheet" in changes else {}
        fresh |= {"priority_weights": {}} if "one_is_highest" in changes else {}
        self.choices, self._reading, self.loaded = replace(self.choices, **(fresh | changes)), None, False

    def set_role(self, column: int, role: Role) -> None:
        """A role that only one column can have moves here from the column that was given it before."""
        shared = role in MANY
        kept = {index: given for index, given in self.choices.roles.items() if shared or given is not role}
        self.correct(roles=kept | {column: role})

    def set_table(self, table: TableProfile, **changes: Any) -> None:
        others = (
            other for other in self.choices.profile.tables if set(other.headings) != set(table.headings)
        )
        profile = replace(self.choices.profile, tables=(*others, table))
        self.correct(profile=profile, **changes, **({"roles": {}} if table.holds == "Jobs" else {}))

    def answer(self, question: Question, answer: Any) -> None:
        if question.column is None:
            self.correct(**{question.choice: answer})
        else:
            self.set_role(question.column, answer)

    def set_aside(self, jobs: tuple[str, ...]) -> None:
        self.correct(set_aside=(*self.choices.set_aside, *jobs))

    @guarded()
    def reset(self) -> None:
        """Also forgets what was remembered for these headings."""
        if remembered := self.reading.preview.remembered:
            forget(store(), remembered)
        if self.has_answers and self.reading.shop:
            forget(store(), self.reading.profile)
        self.context, self.choices = replace(self.context, profiles=()), Choices()
        self.correct()


def attempt_for(files: dict[str, File]) -> Attempt | None:
    """Call on every run. Answers outlive the arrival of a further file, such as a calendar."""
    last: Attempt | None = st.session_state.get("upload_attempt")
    if last and files.keys() == last.files.keys() | last.replaced.keys():
        return last
    attempt = None
    if files:
        stale = (last.replaced.keys() | _replaced(last, files) if last else set()) & files.keys()
        stale = set() if stale == files.keys() else stale
        kept = {key: file for key, file in files.items() if key not in stale}
        with guarded():
            context = reading_context(store(), tab().saved)
        attempt = Attempt(kept, context, {key: files[key].name for key in stale})
        if last and not files.keys().isdisjoint(last.files):
            attempt.visit = last.visit
        if last and last.files.keys() <= kept.keys():
            attempt.context, attempt.choices = last.context, replace(last.choices, sheet=None)
    st.session_state["upload_attempt"] = attempt
    return attempt


def _replaced(last: Attempt, files: dict[str, File]) -> set[str]:
    """A new file stands in for one of its name and for one that was of no use; new jobs for earlier jobs."""
    new = [file for key, file in files.items() if key not in last.files and key not in last.replaced]
    if not new or files.keys().isdisjoint(last.files):
        return set()
    preview = last.reading.preview
    if not (preview.sheets or preview.has_rules):
        return set(last.files)
    names = {file.name for file in new}
    if preview.jobs_file is not None:
        alone = read_files(new, context=last.context).preview
        if alone.jobs_file is not None or not (alone.sheets or alone.has_rules):
            names.add(preview.jobs_file or next(iter(last.files.values())).name)
    return {key for key, file in last.files.items() if file.name in names}
