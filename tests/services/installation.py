"""labcal as separate processes, run by its own command."""

import os
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from tests.services.servers import free_port, wait_until

LABCAL = Path(sys.executable).with_name("labcal")


@dataclass
class Installation:
    home: Path
    variables: dict = field(default_factory=dict)
    command: Path = LABCAL

    @property
    def environment(self):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("LABCAL_", "DJANGO_"))}
        return {**inherited, "LABCAL_HOME": str(self.home), **self.variables}

    @property
    def passwords(self):
        return dict(line.split() for line in (self.home / "demo-logins.txt").read_text().splitlines()[1:])

    def labcal(self, *arguments, check=True):
        done = subprocess.run(
            [self.command, *arguments], env=self.environment, capture_output=True, text=True, timeout=300
        )
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    @contextmanager
    def running(self, *arguments):
        process = subprocess.Popen([self.command, *arguments], env=self.environment, start_new_session=True)
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    @contextmanager
    def serving(self):
        """The server's address."""
        port = free_port()
        with self.running("serve", "--port", str(port)) as process:
            address = f"http://127.0.0.1:{port}"
            wait_until(lambda: process.poll() is not None or status_of(f"{address}/healthz"), timeout=60, what="labcal")
            assert process.poll() is None, "labcal serve stopped"
            yield address


def status_of(address):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address, timeout=10) as response:
            return response.status
    except urllib.error.HTTPError as refusal:
        return refusal.code
    except OSError:
        return None
