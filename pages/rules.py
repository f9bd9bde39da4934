"""Shifts, holidays, machines, changeovers, capacity and each job's own rules. All are optional."""

import streamlit as st

from ui import frame, shell
from ui.editor import cautions, job_table, rule_tables, settings
from ui.editor.component import show_fields, show_refusals, show_table
from ui.schedule.solving import plan_button
from ui.state import workspace

_EACH_JOB = "Each job"
_EXPLANATIONS = {
    "Shifts": "Weekly working hours. Work pauses when a shift ends and resumes in the next. A machine with "
    "rows of its own ignores those for “all”; with no rows it is always open.",
    "Downtime": "Maintenance, or a machine that becomes free later. No job may span it, unless work "
    "may pause.",
    "Holidays": "Whole days closed. Work pauses over them.",
    "Machines": "A group’s name stands for any of its machines in a step, and for all of them in a rule. "
    "Rename it from a row’s ⋮ menu. At an efficiency of 50% a run takes twice as long.",
    "Changeovers": "The time a machine needs between two families of jobs. A missing pair takes no time. "
    "Give jobs their family under “Each job”.",
    "Capacity": "How many of an operator, a tool or a machine are at hand; without a row, one. Later rows "
    "override earlier ones. Say what a job needs under “Each job”.",
    _EACH_JOB: "Earliest start, family, resources, pins, quantities, waits and links. To give "
    "a job several steps, use the ⋮ menu beside its name under Jobs and machines.",
}


def render() -> None:
    shop = frame.open_shop("Shop rules")
    faults = workspace.faults()
    with frame.heading("Shop rules"):
        plan_button()
    show_fields(settings.table(shop, everything=True))
    tabs = st.tabs(list(_EXPLANATIONS), key="rule_tab", on_change="rerun")
    for tab, (name, explanation) in zip(tabs, _EXPLANATIONS.items(), strict=True):
        if tab.open:
            with tab:
                st.caption(explanation)
                each_job = name == _EACH_JOB
                show_table(
                    job_table.job_rules(shop, faults) if each_job else rule_tables.table(shop, name, faults)
                )
    with st.container(key="messages"):
        show_refusals()
        frame.show_faults(faults)
        cautions.render(shop, link=False)


if __name__ == "__main__":
    shell.run()
