"""`labcal serve`: the web server and, without a broker, the threads that run jobs."""

import signal
import sys
from argparse import ArgumentParser, Namespace

from labcal.language import message
from labcal.site.arguments import whole_number
from labcal.site.bootstrap import find_laboratory, migrate
from labcal.site.terminal import worded


def configure(parser: ArgumentParser) -> None:
    # The system would take a larger number modulo 65536.
    port = whole_number("a number from 1 to 65535", 65535)
    parser.add_argument("--port", type=port, default=8000, help="default: 8000")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; default: this computer only")


def run(arguments: Namespace) -> int:
    find_laboratory()
    migrate()

    from django.conf import settings
    from waitress import create_server

    from labcal.jobs.runner import Runner
    from labcal.site.wsgi import application
    from labcal.ui.uploads import LARGEST_REQUEST

    try:
        server = create_server(
            application,
            host=arguments.host,
            port=arguments.port,
            threads=8,
            max_request_body_size=LARGEST_REQUEST,
            clear_untrusted_proxy_headers=False,  # the application does it
        )
    except (OSError, ValueError) as problem:
        text = message(
            "Cannot listen on %(host)s, port %(port)s: %(cause)s. Choose another with --port.",
            host=arguments.host,
            port=arguments.port,
            cause=problem,
        )
        raise SystemExit(worded(text)) from problem
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    address = f"http://{arguments.host}:{arguments.port}/"
    print(worded(message("labcal is serving at %(address)s (Ctrl+C stops it)", address=address)), flush=True)
    with Runner(threads=0 if settings.LABCAL_BROKER_URL else 2):
        server.run()
    return 0
