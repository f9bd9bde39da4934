"""The samples that the app opens in one click. `python -m sample_data.make` writes their files."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Sample:
    title: str
    description: str
    file: Path

    def read_bytes(self) -> bytes:
        return self.file.read_bytes()


_HERE = Path(__file__).resolve().parent

SAMPLES = (
    Sample(
        "The paper's example",
        "10 jobs on 6 machines, in days: Table 2 of Sukendar's paper.",
        _HERE / "paper-example.xlsx",
    ),
    Sample(
        "A small job shop",
        "30 parts on 6 lathes and mills, in hours, with customers and quantities.",
        _HERE / "job-shop.xlsx",
    ),
    Sample(
        "A machine shop's week",
        "80 orders with dates, two shifts, a maintenance stop and changeovers between materials.",
        _HERE / "machine-shop-week.xlsx",
    ),
    Sample(
        "A plant with routings",
        "200 orders for 40 products, with quantities, machine groups, outside work and assemblies.",
        _HERE / "plant.xlsx",
    ),
    Sample(
        "Jobs of several steps",
        "Morton and Pentico's model: jobs arrive over time and should finish as early as they can.",
        _HERE / "several-steps.xlsx",
    ),
    Sample(
        "Shared people and tools",
        "Suprayogi and Toha's model: each job needs several resources at once, whose numbers vary.",
        _HERE / "shared-resources.xlsx",
    ),
)
