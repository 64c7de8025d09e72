"""`labcal scheduler`: the sweep and the daily jobs, with no web server and no work of its own."""

import signal
import sys
import time
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from labcal.site.bootstrap import open_laboratory


def configure(parser: ArgumentParser) -> None:
    """It has no options."""


def run(arguments: Namespace) -> int:
    open_laboratory()

    from labcal.jobs.runner import Runner

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with suppress(KeyboardInterrupt), Runner(threads=0):
        while True:
            time.sleep(60)
    return 0
