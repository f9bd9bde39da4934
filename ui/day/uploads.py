"""Where an upload goes: into a new saved plan, or into the plan that it brings up to date."""

from contextlib import suppress

from planning import planner
from planning.reupload import carried_over
from store.database import StoreError
from store.plans import Conflict, Saved
from store.work import Work
from ui.day import session
from ui.day.session import Upload, plans, tab

_RECENT_PLANS = 3


@session.guarded()
def load(name: str, work: Work, may_merge: bool) -> None:
    if (earlier := tab().upload) and earlier.name == name:
        _take_back(earlier)  # correcting how a file is read loads it again
    if may_merge and _merge(name, work):
        return
    akin = _recent_plan_akin_to(work) if may_merge else None
    session.show(created := plans().create(name, work))
    tab().upload = Upload(name, work, created.revision, merged=False, akin=akin)


@session.guarded()
def start_afresh(upload: Upload) -> None:
    _take_back(upload)
    session.show(plans().create(upload.name, upload.work))


@session.guarded()
def merge_instead(upload: Upload, plan_id: str) -> None:
    _take_back(upload)
    session.show(plans().open(plan_id))
    load(upload.name, upload.work, may_merge=True)


def _merge(name: str, work: Work) -> bool:
    """Into the open plan, if that has something to keep and the list is the same shop's."""
    held = tab()
    carried = carried_over(held.saved.work, work.shop) if held.saved else None
    if held.saved is None or carried is None:
        return False
    if carried.work == held.saved.work:
        held.messages[:] = ["This list holds nothing new: the open plan stays as it is, with its pins."]
        held.upload = Upload(name, work, revision=None, merged=True)
        return True
    session.save(f"Upload {name}", lambda _: carried.work)
    planner.drop(held.saved.id)
    held.generation += 1
    held.messages[:] = carried.sentences
    held.upload = Upload(name, work, held.saved.revision, merged=True)
    return True


def _recent_plan_akin_to(work: Work) -> Saved | None:
    for entry in plans().entries()[:_RECENT_PLANS]:
        with suppress(StoreError):  # one damaged plan must not stand in the way of an upload
            if (saved := plans().open(entry.id)) and carried_over(saved.work, work.shop):
                return saved
    return None


def _take_back(upload: Upload) -> None:
    """Only while nothing has been built on it."""
    saved = tab().saved
    if saved is None or planner.state(saved.id):
        return
    if [entry.revision for entry in plans().entries(only=saved.id)] != [upload.revision]:
        return
    if upload.merged:
        with suppress(Conflict):
            session.show(plans().undo(saved.id, saved.edition))
    else:
        plans().delete(saved.id)
        session.show(None)
