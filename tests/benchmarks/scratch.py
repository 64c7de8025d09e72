"""A throwaway laboratory for benchmarks, in this process."""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager

from labcal.site.bootstrap import migrate, open_home
from tests.services.servers import postgres_server


@contextmanager
def scratch_laboratory(**variables):
    """It yields a `Lab`. Django starts once in a process, so there is one of these in each."""
    with tempfile.TemporaryDirectory(prefix="labcal-bench-") as home:
        for name in [name for name in os.environ if name.startswith("LABCAL_")]:
            del os.environ[name]
        os.environ.update(LABCAL_HOME=home, **variables)
        open_home()
        migrate()
        from tests.laboratory import Lab

        yield Lab()


def on_both_databases(measure):
    """SQLite in this process, then PostgreSQL in a second one. `measure` takes the laboratory's variables."""
    if sys.argv[1:] == ["postgresql"]:
        with postgres_server() as server:
            measure(LABCAL_DATABASE_URL=server.url)
    else:
        measure()
        subprocess.run([sys.executable, "-m", sys.modules["__main__"].__spec__.name, "postgresql"], check=True)
