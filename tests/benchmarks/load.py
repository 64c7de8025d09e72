"""Twenty technicians at once, through HTTP and without a pause. It fails on any error or lost write."""

import argparse
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import count

from tests.benchmarks.modes import MODES, in_service, installed
from tests.services import backstage
from tests.services.servers import wait_until
from tests.services.web import Person

USERS = 20
PAGES = ("/", "/runs/", "/instruments/", "/certificates/")


@dataclass
class Shift:
    saved: list = field(default_factory=list)
    seconds: list = field(default_factory=list)
    errors: list = field(default_factory=list)

    def timed(self, request, *arguments, **options):
        start = time.perf_counter()
        page = request(*arguments, **options)
        self.seconds.append(time.perf_counter() - start)
        if page.status != 200 or "/login/" in page.url:
            self.errors.append(f"{page.status} at {page.url}")
        return page


def hire(lab):
    from tests.laboratory import PASSWORD

    return lab.person("technician").username, PASSWORD, lab.measured().pk


def corrections(lab, run_id):
    from labcal.runs.models import Reading

    made = Reading.objects.filter(point__run=run_id, replaces__isnull=False).order_by("pk")
    return list(made.values_list("text", "entered_by__username"))


def failed_jobs(lab):
    from labcal.jobs.models import Job

    return list(Job.objects.filter(state="failed").values_list("cause", flat=True))


def work(person, run, until):
    """Open the bench, correct a reading, save it (and evaluate, every third time), and look at a list."""
    shift = Shift()
    for turn in count(1):
        if time.monotonic() > until:
            break
        form = shift.timed(person.open, f"/runs/{run}/readings/").form_with("performed_on")
        box, text = next(name for name in form if name.startswith("reading_")), f"1.00{turn:04}"
        then = "" if turn % 3 else "evaluate"
        shift.timed(person.save_readings, run, form, **{box: text}, reason="Read again", then=then)
        shift.saved.append(text)
        shift.timed(person.open, PAGES[(run + turn) % len(PAGES)])
    return shift


def measure(mode, seconds):
    """True if nothing went wrong."""
    with installed(mode) as (labcal, call):
        staff = [call(hire) for _ in range(USERS)]
        with in_service(labcal) as address, ThreadPoolExecutor(USERS) as browsers:
            people = list(browsers.map(lambda each: Person(address, *each[:2]), staff))
            start = time.monotonic()
            shifts = list(browsers.map(work, people, [run for *_, run in staff], [start + seconds] * USERS))
            elapsed = time.monotonic() - start
            wait_until(lambda: not call(backstage.unfinished_jobs), timeout=300, what="the evaluations")
        errors = [error for shift in shifts for error in shift.errors]
        errors += call(failed_jobs) + call(backstage.audit_faults)
        wrong = sum(
            call(corrections, run) != [(text, login) for text in shift.saved]
            for (login, _, run), shift in zip(staff, shifts, strict=True)
        )
    times = [each for shift in shifts for each in shift.seconds]
    print(
        f"{mode:<11}{len(times) / elapsed:.0f} pages a second, median {statistics.median(times):.2f} s, "
        f"95 % within {statistics.quantiles(times, n=20)[-1]:.2f} s, {sum(len(each.saved) for each in shifts)} saves, "
        f"{len(errors)} errors, {wrong} runs with a lost or doubled write",
        *errors[:10],
        sep="\n",
        flush=True,
    )
    return not errors and not wrong


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="in each mode; default: 60")
    duration = parser.parse_args().seconds
    outcomes = [measure(mode, duration) for mode in MODES]
    raise SystemExit(0 if all(outcomes) else 1)
