"""Shows a table in the browser and takes in its edits.

Streamlit's own editor cannot hold a tick and a time in one cell or mark a faulty one, and it drops the
last edit on a page switch. Here edits are numbered and kept in the browser until the server has saved them.
They arrive through a sender that stands on every page, and every run answers with a receipt.
"""

import secrets
from dataclasses import asdict
from pathlib import Path
from typing import Any

import streamlit as st

from ui.bundle import bundle
from ui.editor.inbox import inbox, take_in
from ui.editor.table import EditableTable
from ui.state import workspace
from ui.state.session import tab
from ui.text import bullets

_WEB = Path(__file__).parent / "web"
_DELIVERY = [f"delivery/{name}.js" for name in ("banners", "downloads", "links", "sender")]

_sender = st.components.v2.component("duewise_sender", js=bundle(_WEB, "outbox.js", "stash.js", *_DELIVERY))
_table = st.components.v2.component(
    "duewise_table",
    html=bundle(_WEB, "table.html"),
    css=bundle(_WEB, "table.css"),
    js=bundle(_WEB, "outbox.js", "model.js", "headings.js", "view.js", "menus.js", "table.js"),
)
_fields = st.components.v2.component(
    "duewise_fields",
    html='<div class="table fields">\n</div>',
    css=bundle(_WEB, "table.css"),
    js=bundle(_WEB, "outbox.js", "fields.js"),
)


def take_in_edits() -> None:
    """Once in every run, before the page."""
    place = st.container(key="unseen-sender")
    with place:
        mail = _sender(key="outbox", on_mail_change=lambda: None).get("mail")
    if mail:
        take_in(mail)
    saved = workspace.saved()
    receipt = {
        "run": secrets.token_hex(4),
        "serial": mail["serial"] if mail else 0,
        "received": inbox().received,
        "base": {
            "plan": workspace.scenario_id(),
            "shop": saved.shop_digest if saved else "",
            "epoch": inbox().epoch(tab()),
        },
    }
    with place:
        _sender(key="receipt", data=receipt)


def show_table(table: EditableTable) -> None:
    _table(key=f"table-{table.name}", data=_data(table))


def show_fields(table: EditableTable) -> None:
    _fields(key=f"table-{table.name}", data=_data(table))


def show_refusals() -> None:
    """They stay until dismissed, so that one in the middle of a quick run of edits is not missed."""
    refusals = inbox().refusals(tab())
    if refusals:
        with st.container(key="refusals", horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(bullets(refusals[::-1], most=3), icon=":material/edit_off:")
            st.button("OK", key="refusals_read", on_click=refusals.clear)


def _data(table: EditableTable) -> dict[str, Any]:
    return {
        **vars(table),
        "columns": [asdict(column) for column in table.columns],
        "table": table.name,
        "epoch": inbox().epoch(tab()),
        "received": inbox().received,
    }
