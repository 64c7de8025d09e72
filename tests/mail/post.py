"""Reading what labcal sent, as a mail program would."""

import email
import email.policy
import re
import socketserver
import threading
from contextlib import contextmanager

from django.conf import settings

from labcal.jobs.runner import run_until_idle


def parse(content):
    return email.message_from_bytes(content, policy=email.policy.default)


def collect(home=None):
    """Empties the mail folder. Without `home`, it is this process's, and its jobs are run first."""
    if home is None:
        run_until_idle()
    letters = []
    for file in sorted(((home or settings.LABCAL_HOME) / "mail").glob("*.eml")):
        letters.append(parse(file.read_bytes()))
        file.unlink()
    return letters


def link_in(letter):
    """The path of its first link."""
    return re.search(r"https?://[^/\s]+(/\S+)", letter.get_content())[1]


class _Session(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 test\r\n")
        for line in self.rfile:
            self.server.commands.append(line.decode().strip())
            verb = line[:4].upper()
            if verb == b"DATA":
                self.wfile.write(b"354 go on\r\n")
                self.server.letters.append(parse(b"".join(iter(self.rfile.readline, b".\r\n"))))
            self.wfile.write(self.server.replies.get(verb, b"250 ok") + b"\r\n")


@contextmanager
def mail_server():
    """Just enough SMTP, on loopback. A test may change its `replies`."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Session) as server:
        # A client that gives up may leave its connection open.
        server.daemon_threads = True
        server.commands, server.letters = [], []
        server.replies = {b"EHLO": b"250-test\r\n250 AUTH PLAIN", b"AUTH": b"235 ok", b"QUIT": b"221 bye"}
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
