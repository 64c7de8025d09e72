"""`labcal worker`: a Celery worker on the broker in LABCAL_BROKER_URL."""

import os
from argparse import ArgumentParser, Namespace

from labcal.language import message
from labcal.site.bootstrap import open_laboratory
from labcal.site.terminal import worded


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--concurrency", type=int, default=1, help="jobs at once; default: 1, which uses every core")


def run(arguments: Namespace) -> int:
    if not os.environ.get("LABCAL_BROKER_URL"):
        text = message("Set LABCAL_BROKER_URL to a Redis address. Without a broker, `labcal serve` runs the jobs.")
        raise SystemExit(worded(text))
    open_laboratory()

    from django.db import connections

    from labcal.jobs.celery import app

    connections.close_all()
    app.worker_main(
        ["--quiet", "worker", f"--concurrency={arguments.concurrency}", "--without-mingle", "--without-gossip"]
    )
    return 0
