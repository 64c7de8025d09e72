"""`labcal worker`: a Celery worker on the broker in LABCAL_BROKER_URL."""

import os
import sys
from argparse import ArgumentParser, Namespace

from labcal.language import message
from labcal.site.arguments import whole_number
from labcal.site.bootstrap import open_laboratory
from labcal.site.terminal import worded


def configure(parser: ArgumentParser) -> None:
    count = whole_number("a whole number, 1 or more")
    parser.add_argument("--concurrency", type=count, default=1, help="jobs at once, which share the cores; default: 1")


def share_cores(concurrency: int) -> None:
    """Alone, a job is left to the engine's own choice. LABCAL_THREADS, where it is set, decides."""
    if concurrency > 1 and not os.environ.get("LABCAL_THREADS"):
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        os.environ["LABCAL_THREADS"] = str(max(1, cores // concurrency))


def run(arguments: Namespace) -> int:
    if not os.environ.get("LABCAL_BROKER_URL"):
        text = message("Set LABCAL_BROKER_URL to a Redis address. Without a broker, `labcal serve` runs the jobs.")
        raise SystemExit(worded(text))
    share_cores(arguments.concurrency)
    open_laboratory()

    from django.conf import settings
    from django.db import connections

    from labcal.certificates.proof.keys import KEY_FILE
    from labcal.jobs.celery import app

    if not (settings.LABCAL_SIGNING_KEY or (settings.LABCAL_HOME / KEY_FILE).exists()):
        text = message(
            "%(folder)s has no signing key, so this worker would sign with a new one of its own. "
            "Copy the server's %(file)s into it.",
            folder=settings.LABCAL_HOME,
            file=KEY_FILE,
        )
        print(worded(text), file=sys.stderr, flush=True)
    connections.close_all()
    app.worker_main(
        ["--quiet", "worker", f"--concurrency={arguments.concurrency}", "--without-mingle", "--without-gossip"]
    )
    return 0
