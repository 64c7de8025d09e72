"""A laboratory on PostgreSQL and Redis with a server and a worker, and the means to catch a job in the middle."""

import os
import signal
from contextlib import ExitStack, contextmanager

import psycopg

from tests.services import backstage
from tests.services.installation import Installation
from tests.services.servers import postgres_server, redis_server, wait_until
from tests.services.web import Person

QUICK_BEATS = {"LABCAL_BEAT_SECONDS": "0.25", "LABCAL_SILENCE_SECONDS": "2.5"}


class Production(ExitStack):
    def start(self, home, *, runs_to_approve):
        self.postgres, self.redis = self.enter_context(postgres_server()), self.enter_context(redis_server())
        addresses = {"LABCAL_DATABASE_URL": self.postgres.url, "LABCAL_BROKER_URL": self.redis.url}
        self.labcal = Installation(home, addresses | QUICK_BEATS)
        self.call = self.enter_context(backstage.backstage(self.labcal))
        # Preparing one runs every waiting job, which would spoil a test that is under way.
        self.submitted = [self.call(backstage.submitted) for _ in range(runs_to_approve)]
        self.start_worker()
        self.address = self.enter_context(self.labcal.serving())
        self.technician = Person(self.address, *self.call(backstage.login_of, "technician"))

    def start_worker(self):
        self.worker = self.enter_context(self.labcal.running("worker"))

    def kill_worker(self):
        os.killpg(self.worker.pid, signal.SIGKILL)
        self.worker.wait()

    def sql(self, statement, *parameters):
        with psycopg.connect(self.postgres.url, autocommit=True) as connection:
            cursor = connection.execute(statement, parameters or None)
            return cursor.fetchall() if cursor.description else None

    @contextmanager
    def holding(self, table):
        """Whoever writes to the table stops there, inside their transaction. It yields a function to wait for that."""

        def writer():
            held = "SELECT pid FROM pg_locks WHERE NOT granted AND relation = %s::regclass"
            return wait_until(lambda: self.sql(held, table), timeout=90, what=f"a write to {table}")[0][0]

        connection = psycopg.connect(self.postgres.url)
        try:
            connection.execute(f"LOCK TABLE {table} IN SHARE MODE")
            yield writer
        finally:
            connection.close()

    def settle(self):
        wait_until(lambda: not self.call(backstage.unfinished_jobs), timeout=90, what="every job to end")

    def wait_for_text(self, path, text):
        wait_until(lambda: text in self.technician.open(path).text, timeout=60, what=f"“{text}” at {path}")
