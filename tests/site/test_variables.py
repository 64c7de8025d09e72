"""A slip in the installation is told in one line that names it."""

import stat

import psycopg
import pytest
from django.db import connection

from labcal.site import variables
from labcal.site.bootstrap import migrate, open_home
from labcal.site.cli import main
from labcal.site.home import prepare_home
from tests.services.installation import Installation
from tests.services.servers import postgres_server


@pytest.mark.parametrize(
    ("read", "good", "expected", "slips"),
    [
        (lambda name: variables.count(name, 1), "2e9", 2_000_000_000, ["two", "-1", "0", "1.5", "nan", "inf"]),
        (lambda name: variables.number(name, 1), "0.25", 0.25, ["0,25", "0"]),
        (lambda name: variables.server(name, "redis"), "redis://a/0", "redis://a/0", [":secret@a:6379", "amqp://a"]),
        (variables.time_zone, "Europe/Lisbon", "Europe/Lisbon", ["Mars/Base", "Europe", "../x"]),
    ],
)
def test_variable_is_read_or_named(monkeypatch, read, good, expected, slips):
    monkeypatch.setenv("LABCAL_X", good)
    assert read("LABCAL_X") == expected
    for slip in slips:
        monkeypatch.setenv("LABCAL_X", slip)
        with pytest.raises(SystemExit, match="LABCAL_X must be") as stop:
            read("LABCAL_X")
        assert "secret" not in str(stop.value)


def test_home_that_is_a_file_is_named(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("LABCAL_HOME", str(tmp_path / "file"))
    with pytest.raises(SystemExit, match="Cannot write into"):
        open_home()


def test_database_is_private_in_a_folder_that_is_not(monkeypatch, tmp_path):
    tmp_path.chmod(0o755)
    monkeypatch.setenv("LABCAL_HOME", str(tmp_path))
    monkeypatch.delenv("LABCAL_DATABASE_URL", raising=False)
    prepare_home()
    assert stat.S_IMODE((tmp_path / "labcal.sqlite3").stat().st_mode) == 0o600


def test_database_that_cannot_be_opened_is_named(tmp_path):
    (tmp_path / "labcal.sqlite3").write_text("Not a database, though long enough for one.")
    done = Installation(tmp_path).labcal("audit", check=False)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and "labcal.sqlite3 cannot be opened" in line


def test_port_beyond_the_last_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["serve", "--port", "99999"])
    assert "from 1 to 65535" in capsys.readouterr().err


def test_sqlite_without_trigrams_is_named(db, monkeypatch):
    monkeypatch.setattr(connection, "vendor", "sqlite")
    monkeypatch.setattr(connection, "get_database_version", lambda: (3, 33, 0))
    with pytest.raises(SystemExit, match=r"SQLite is older than 3\.34"):
        migrate()


def test_database_that_is_not_in_utf8_is_named(tmp_path):
    with postgres_server() as server, psycopg.connect(server.url, autocommit=True) as database:
        database.execute("CREATE DATABASE plain ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0")
        labcal = Installation(tmp_path, {"LABCAL_DATABASE_URL": server.url.removesuffix("postgres") + "plain"})
        assert "encoding is SQL_ASCII" in labcal.labcal("init", "--name", "Ipê", check=False).stderr
