"""`labcal worker`: a Celery worker on the broker in LABCAL_BROKER_URL."""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from labcal.language import message
from labcal.site.bootstrap import open_laboratory
from labcal.site.terminal import worded


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--concurrency", type=count, default=1, help="jobs at once, which share the cores; default: 1")


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError("give a whole number, 1 or more")
    return int(text)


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

    from django.db import connections

    from labcal.jobs.celery import app

    connections.close_all()
    app.worker_main(
        ["--quiet", "worker", f"--concurrency={arguments.concurrency}", "--without-mingle", "--without-gossip"]
    )
    return 0
