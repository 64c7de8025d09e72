"""A throwaway laboratory for benchmarks, in this process."""

import os
import tempfile
from contextlib import contextmanager

from labcal.site.bootstrap import migrate, open_home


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
