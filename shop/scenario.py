"""What the app calls a saved plan: the data as it stands, and the plans made for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shop.model import Shop, ShopJob
from shop.plan import Plan, Progress


@dataclass(frozen=True)
class Origin:
    """What the uploads have said so far. Wherever the shop differs from it, the planner has edited."""

    shop: Shop
    layout: tuple[str, ...] = ()  # the headings of the last list of jobs
    # The planner's own names, by those in the files. `shop` has been given them too.
    job_names: Mapping[str, str] = field(default_factory=dict)
    machine_names: Mapping[str, str] = field(default_factory=dict)
    parked: tuple[ShopJob, ...] = ()  # jobs that are set aside, as the planner had them


@dataclass(frozen=True)
class Snapshot:
    """The data in a workbook of ours at one time. Wherever the file differs from it, it has been edited."""

    source: str  # the id of the saved plan that the workbook was saved from; empty for the command's
    token: str  # that no other workbook has
    shop: Shop
    progress: Progress = field(default_factory=Progress)
    origin: Origin | None = None  # so that a plan made from the workbook knows the planner's edits


@dataclass(frozen=True)
class FormerNames:
    """The present names, by those that a workbook saved earlier may still use."""

    jobs: Mapping[str, str] = field(default_factory=dict)
    machines: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Scenario:
    """One state of a saved plan; Undo goes from one to another."""

    shop: Shop
    progress: Progress = field(default_factory=Progress)
    plan: Plan | None = None
    baseline: Plan | None = None  # the plan that the shop was working to before a replan
    origin: Origin | None = None
    workbooks: tuple[Snapshot, ...] = ()  # of ours, each as it was last uploaded; the latest first
    former_names: FormerNames = field(default_factory=FormerNames)

    @property
    def stale(self) -> bool:
        """Whether the data has changed since the plan was made."""
        return self.plan is not None and (self.plan.shop, self.plan.progress) != (self.shop, self.progress)
