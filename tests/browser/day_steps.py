"""What the tests of the planner's day share."""

import random
import re

from playwright.sync_api import expect

# The best plan runs Axle (0 to 3) and Bolt (3 to 5) on the Lathe, and Cam (0 to 4) on the Mill.
# Bolt is 2 hours late, at weight 1.
SMALL = "Job,Lathe (hours),Mill (hours),Due date,Weight\nAxle,3,-,3,5\nBolt,2,3,3,1\nCam,-,4,4,2\n"


def planned(app, text=SMALL, name="orders.csv"):
    return app.upload((name, text.encode())).plan()


def hard_shop(seed=0):
    """Too large to be proven, so that a solve takes all the time it is given."""
    rng = random.Random(seed)
    ranges = [*[(5, 90)] * 6, (20, 400), (1, 9)]
    rows = [",".join([f"J{job}", *(str(rng.randint(*limits)) for limits in ranges)]) for job in range(250)]
    return "\n".join(["Job,A,B,C,D,E,F,Due date,Weight", *rows])


def costs(app, cost):
    expect(app.headline).to_have_text(re.compile(rf"^{re.escape(str(cost))}( [a-z]+)?$"))
    return app.settle()


def fill(app, label, value):
    field = app.page.locator(f'input[aria-label^="{label}"]').filter(visible=True).first
    app.type_over(field, value)
    field.press("Enter")
    return app.settle()


def choose(app, label, option):
    """`app.choose` for a name that is part of another field's, as Machine is."""
    return app.choose(label, option, exact=True)


def select(app, job):
    expect(app.click_bar(job).page.locator(".st-key-step_panel")).to_contain_text(f"Job {job}")
    return app.settle()


def hover_of(app, job):
    return next(hover for _, hover in app.bars() if f"<b>{job}</b>" in hover)


def saved_row(app, name):
    return app.page.locator('[class*="st-key-saved-"]').filter(has=app.page.get_by_text(name, exact=True))


def address(app):
    return app.page.url.removeprefix(f"{app.url}/")


def start_long_solve(app, seed=0, wait="10 minutes"):
    app.upload(("hard.csv", hard_shop(seed).encode())).as_new_plan().go("Schedule")
    app.choose("How long to wait", f"Wait up to {wait}").button("Make the plan").click()
    expect(app.page.locator(".st-key-progress")).to_be_visible()
    return app
