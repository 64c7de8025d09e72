"""A throwaway installation in either mode, for benchmarks that go through real processes."""

import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.services.backstage import backstage
from tests.services.installation import Installation
from tests.services.servers import postgres_server, redis_server

MODES = ("embedded", "production")


@contextmanager
def installed(mode):
    """It yields the installation, and the function that calls its services. Nothing of labcal's runs yet."""
    with ExitStack() as stack:
        labcal = Installation(Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="labcal-bench-"))))
        if mode == "production":
            labcal.variables["LABCAL_DATABASE_URL"] = stack.enter_context(postgres_server()).url
            labcal.variables["LABCAL_BROKER_URL"] = stack.enter_context(redis_server()).url
        yield labcal, stack.enter_context(backstage(labcal))


@contextmanager
def in_service(labcal):
    """The server's address, with a worker beside it where there is a broker."""
    with ExitStack() as stack:
        if "LABCAL_BROKER_URL" in labcal.variables:
            stack.enter_context(labcal.running("worker"))
        yield stack.enter_context(labcal.serving())
