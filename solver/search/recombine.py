"""New starting points for annealing, mixed from good plans and from the bound's relaxation."""

from random import Random

from solver.problem import Placement, Problem, Schedule
from solver.runtime.messages import Guide


class Mixer:
    """For one step a job. It makes only wishes for machines and starts; the search turns them into plans."""

    def __init__(self, problem: Problem, random: Random) -> None:
        self.problem, self.random = problem, random
        self._durations = [dict(step.allowed_modes) for step in problem.steps]
        alike: dict[tuple, list[int]] = {}
        for machine_index, machine in enumerate(problem.machines):
            key = (
                machine.calendar,
                machine.units,
                *(durations.get(machine_index) for durations in self._durations),
            )
            alike.setdefault((machine_index,) if machine.changeovers else key, []).append(machine_index)
        self._twins: dict[int | None, list[int]] = {
            machine_index: group for group in alike.values() for machine_index in group
        }

    def drawn_from(self, guide: Guide, fallback: Schedule) -> Schedule:
        """Each job at one of the middling places that the relaxation gave it."""
        options: dict[int, list[tuple[int, int, float]]] = {}
        for job, machine, start, share in guide.places:
            options.setdefault(job, []).append((start, machine, share))
        wishes, spread = list(fallback), self.random.uniform(0.3, 1.0)
        for job, places in options.items():
            rest = (0.5 + spread * (self.random.random() - 0.5)) * sum(share for _, _, share in places)
            for start, machine, share in sorted(places):
                wishes[job] = Placement(machine, start, start)
                if (rest := rest - share) <= 0:
                    break
        return self._spread_over_twins(wishes)

    def crossed(self, one: Schedule, other: Schedule) -> Schedule:
        """The first plan, with a stretch of time or some of the jobs taken from the other."""
        if self.random.random() < 0.5:
            early, late = sorted(self.random.choice(one).start for _ in range(2))
            if self.random.random() < 0.5:
                early, late = self.random.choice([(0, late), (early, max(place.end for place in one))])
            taken = [
                early <= a.start <= late or early <= b.start <= late for a, b in zip(one, other, strict=True)
            ]
        else:
            share = self.random.uniform(0.2, 0.5)
            taken = [self.random.random() < share for _ in self.problem.jobs]
        return self._spread_over_twins(
            [b if take else a for a, b, take in zip(one, other, taken, strict=True)]
        )

    def _spread_over_twins(self, wishes: list[Placement]) -> Schedule:
        """Machines that are alike take turns, as their numbers mean nothing from one plan to the next."""
        free = [0] * len(self.problem.machines)
        for step in sorted(range(len(wishes)), key=lambda step: wishes[step].start):
            twins = self._twins.get(wishes[step].machine, [])
            if len(twins) > 1:
                machine = min(twins, key=free.__getitem__)
                free[machine] += self._durations[step].get(machine, 0)
                wishes[step] = wishes[step]._replace(machine=machine)
        return tuple(wishes)
