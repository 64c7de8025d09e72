import sqlite3
from contextlib import closing

from tests.services.servers import wait_until


def test_scheduler_sweeps_and_starts_the_day_but_runs_nothing(demo):
    with closing(sqlite3.connect(demo.home / "labcal.sqlite3", timeout=30)) as database:
        database.executescript("""
            DELETE FROM jobs_day;
            UPDATE jobs_job SET state = 'running', beat_at = '2020-01-01 00:00:00' WHERE id = 1;
        """)
        with demo.running("scheduler") as scheduler:
            wait_until(lambda: database.execute("SELECT 1 FROM jobs_day").fetchall(), timeout=60, what="the day")
            scheduler.terminate()
            assert scheduler.wait(timeout=30) == 0
        waiting = database.execute("SELECT id FROM jobs_job WHERE state = 'queued' ORDER BY id").fetchall()
    assert waiting[0] == (1,)
    assert len(waiting) > 1, "the daily jobs"
