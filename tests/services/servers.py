"""Throwaway PostgreSQL and Redis servers. Each has its own port and password, so no test can reach a real one."""

import os
import pwd
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import psycopg
import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from tools.programs import find_postgres, find_redis

T = TypeVar("T")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition: Callable[[], T], *, timeout: float = 30, what: str = "the condition") -> T:
    """Return the first true value of `condition()`, or raise TimeoutError."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {timeout:g} s for {what}.")
        time.sleep(0.05)
    return value


@dataclass
class Server:
    """A server process that comes back at the same `url` after `stop()` and `start()`."""

    url: str
    folder: Path
    command: Sequence[str | Path]
    answers: Callable[[str], bool]
    account: Mapping[str, Any] = field(default_factory=dict)
    _process: subprocess.Popen[bytes] | None = field(default=None, init=False)

    def start(self) -> None:
        """Return once the server answers."""
        if self._process:
            return
        log = self.folder / "server.log"
        with log.open("ab") as output:
            process = subprocess.Popen(self.command, cwd=self.folder, stdout=output, stderr=output, **self.account)
        self._process = process
        wait_until(lambda: process.poll() is not None or self.answers(self.url), what=f"{self.command[0]} to answer")
        if process.poll() is not None:
            self._process = None
            raise RuntimeError(f"{self.command[0]} did not start:\n{log.read_text(errors='replace')}")

    def stop(self) -> None:
        """Return once the server has gone. Its clients are cut off."""
        process, self._process = self._process, None
        if not process:
            return
        # On SIGTERM, PostgreSQL would wait for its clients to leave.
        process.send_signal(signal.SIGINT)
        try:
            process.wait(timeout=30)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@contextmanager
def postgres_server() -> Iterator[Server]:
    """An empty database, reached as a superuser. Its data outlives `stop()`."""
    postgres = _installed(find_postgres(), "PostgreSQL")
    port, password, account = free_port(), secrets.token_hex(16), _unprivileged_account()
    # Root's own temporary folder may be closed to the other account.
    with tempfile.TemporaryDirectory(prefix="labcal-postgres-", dir="/tmp" if account else None) as name:
        folder = Path(name)
        (folder / "password").write_text(password)
        if account:
            for path in (folder, folder / "password"):
                shutil.chown(path, account["user"], account["group"])
        # Under the plain C locale, a search that ignores case would not match É with é.
        locale = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"
        options = f"-D data -U labcal --pwfile=password --auth=scram-sha-256 -E UTF8 --locale={locale} --no-sync"
        initdb = subprocess.run(
            [postgres.with_name("initdb"), *options.split()], cwd=folder, capture_output=True, text=True, **account
        )
        if initdb.returncode:
            raise RuntimeError(f"initdb failed:\n{initdb.stderr}")
        command = [postgres, "-D", "data", "-h", "127.0.0.1", "-p", str(port), "-k", "", "-c", "fsync=off"]
        url = f"postgresql://labcal:{password}@127.0.0.1:{port}/postgres"
        with _running(Server(url, folder, command, _postgres_answers, account)) as server:
            yield server


@contextmanager
def redis_server() -> Iterator[Server]:
    """An empty Redis that keeps nothing on disk, so `stop()` loses whatever was queued."""
    program = _installed(find_redis(), "Redis")
    port, password = free_port(), secrets.token_hex(16)
    command = [program, "--bind", "127.0.0.1", "--port", str(port), "--requirepass", password, "--save", ""]
    with (
        tempfile.TemporaryDirectory(prefix="labcal-redis-") as name,
        _running(Server(f"redis://:{password}@127.0.0.1:{port}/0", Path(name), command, _redis_answers)) as server,
    ):
        yield server


@contextmanager
def _running(server: Server) -> Iterator[Server]:
    try:
        server.start()
        yield server
    finally:
        server.stop()


def _installed(program: Path | None, name: str) -> Path:
    if not program:
        raise FileNotFoundError(f"{name} is not installed. `make test` installs it, or says how to.")
    return program


def _unprivileged_account() -> dict[str, Any]:
    """Arguments for `subprocess` that leave root, as which PostgreSQL refuses to run."""
    if os.geteuid() != 0:
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


def _postgres_answers(url: str) -> bool:
    try:
        psycopg.connect(url, connect_timeout=2).close()
    except psycopg.OperationalError:
        return False
    return True


def _redis_answers(url: str) -> bool:
    try:
        with redis.Redis.from_url(url, socket_timeout=2, retry=Retry(NoBackoff(), 0)) as client:
            return bool(client.ping())
    except redis.RedisError:
        return False
