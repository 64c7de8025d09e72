"""`labcal demo`: fill an empty LABCAL_HOME with the invented laboratory."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from labcal.language import message
from labcal.site.bootstrap import has_laboratory, migrate, open_home
from labcal.site.home import home_folder
from labcal.site.terminal import worded

LOGINS_FILE = "demo-logins.txt"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help="write each issued certificate into this folder")
    parser.add_argument("--if-empty", action="store_true", help="if the demonstration is there, only print its logins")


def run(arguments: Namespace) -> int:
    open_home()
    logins = home_folder() / LOGINS_FILE
    if has_laboratory() and not (arguments.if_empty and logins.exists()):
        text = message(
            "%(folder)s already holds a laboratory. Set LABCAL_HOME to an empty folder.", folder=home_folder()
        )
        raise SystemExit(worded(text))
    if arguments.out:
        _make_folder(arguments.out)
    migrate()
    if not has_laboratory():
        print(worded(message("Loading the demonstration laboratory (all of it is invented)…")), flush=True)
        _load(logins)
    if arguments.out:
        _write_certificates(arguments.out)
    print(logins.read_text(), end="")
    return 0


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as problem:
        text = message("Cannot write into %(folder)s: %(cause)s.", folder=folder, cause=problem.strerror)
        raise SystemExit(worded(text)) from problem


def _load(logins: Path) -> None:
    from labcal.audit.services import service
    from labcal.site.demo.checks import enter_checks
    from labcal.site.demo.records import Records, read
    from labcal.site.demo.work import perform, recall, receive

    # One transaction: an interrupted load leaves the folder empty, ready for another try.
    @service
    def load() -> None:
        records = Records()
        records.enter()
        enter_checks(records)
        for entry in read("runs")["runs"]:
            perform(entry, records)
        for entry in read("runs")["orders"]:
            receive(entry, records)
        for entry in read("runs")["recalls"]:
            recall(entry, records)
        logins.touch(mode=0o600)
        lines = (f"{login:<12}{password}\n" for login, password in records.passwords.items())
        logins.write_text(f"{'Login':<12}Password\n" + "".join(lines))

    load()


def _write_certificates(folder: Path) -> None:
    from labcal.certificates.models import Certificate

    for certificate in Certificate.objects.all():
        if certificate.file:
            (folder / certificate.file.name).write_bytes(certificate.file.content)
