"""The floor's rule, tick by tick. It shares no code with the engine."""

from collections import Counter

from solver.problem import START, Placement


def work_through(problem, lists, duration_of, until=600):
    """Where and when each step runs; None if it never can. `lists` has (step, not before) by machine."""
    steps, placed = problem.steps, {}
    used = Counter()  # by (machine or resource, tick)
    last_on = {}  # by machine

    def is_open(machine, tick):
        if machine is None:
            return True
        calendar = problem.machines[machine].calendar
        on_shift = not calendar.period or any(a <= tick % calendar.period < b for a, b in calendar.shifts)
        return on_shift and not any(a <= tick < b for a, b in calendar.pauses + calendar.stops)

    def at_hand(units, tick):
        return [amount for since, amount in units if since <= tick][-1]

    def stages(job):
        found = []
        for index, step in enumerate(steps):
            if step.job == job and step.beside and found:
                found[-1].append(index)
            elif step.job == job:
                found.append([index])
        return found

    def awaited(index):
        own = stages(steps[index].job)
        place = next(place for place, stage in enumerate(own) if index in stage)
        return (own[place - 1] if place else []) + [i for job in steps[index].after for i in stages(job)[-1]]

    def has_arrived(index, now):
        step = steps[index]
        done = (other in placed and placed[other].end + steps[other].wait <= now for other in awaited(index))
        return max(problem.jobs[step.job].release, step.not_before) <= now and all(done)

    def try_to_begin(index, machine, now):
        length, start = duration_of(index, machine), now
        claims = [(("resource", r), problem.resources[r], units) for r, units in steps[index].needs]
        stops = ()
        if machine is not None:
            own, before = problem.machines[machine], last_on.get(machine)
            claims.append((("machine", machine), own.units, 1))
            stops = own.calendar.stops
            family = START if before is None else problem.jobs[steps[before].job].family
            setup = own.changeover(family, problem.jobs[steps[index].job].family)
            if own.most_units == 1:
                free_from = 0 if before is None else placed[before].end
                set_up = [tick for tick in range(free_from, until) if is_open(machine, tick)][setup:]
                start = max(now, set_up[0])
        ticks = [tick for tick in range(start, until) if is_open(machine, tick)][:length]
        end = ticks[-1] + 1 if ticks else start
        if any(a < end and start < b for a, b in stops):
            return False
        if any(used[key, t] + units > at_hand(levels, t) for key, levels, units in claims for t in ticks):
            return False
        used.update({(key, tick): units for key, _, units in claims for tick in ticks})
        placed[index], last_on[machine] = Placement(machine, start, end), index
        return True

    def takes_a_step(machine, entries, now):
        is_single = machine is not None and problem.machines[machine].most_units == 1
        if is_single and machine in last_on and placed[last_on[machine]].end > now:
            return False
        waiting = (i for i, hold in entries if i not in placed and (hold or 0) <= now and has_arrived(i, now))
        return is_open(machine, now) and any(try_to_begin(index, machine, now) for index in waiting)

    for now in range(until // 2):
        while any(takes_a_step(machine, entries, now) for machine, entries in lists.items()):
            pass
        if len(placed) == len(steps):
            break
    return [placed.get(index) for index in range(len(steps))]
