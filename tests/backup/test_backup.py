"""`labcal backup` and `labcal restore` as commands. What they give is read with the databases' own drivers."""

import json
import re
import shutil
import sqlite3
import stat
import subprocess
import sys
import threading
from contextlib import closing
from zipfile import ZipFile

import psycopg
import pytest

from labcal.ui.substrings import PREFIX
from tests.services.installation import Installation
from tests.services.servers import postgres_server

MANIFEST = "labcal-backup.json"


def sqlite_of(installation, **options):
    return closing(sqlite3.connect(installation.home / "labcal.sqlite3", isolation_level=None, **options))


def contents(installation):
    with sqlite_of(installation) as database:
        names = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
        found = {"index": set(database.execute(f"SELECT term, doc, cnt FROM {PREFIX}_listedcertificate_terms"))}
        names = {name for name in names if not name.startswith(PREFIX)}
        for name in names - {"django_migrations", "sqlite_sequence", "sqlite_stat1", "sqlite_stat4"}:
            rows = database.execute(f"SELECT * FROM {name} ORDER BY 1")
            found[name] = [dict(zip((column[0] for column in rows.description), row, strict=True)) for row in rows]
        used = "SELECT name, seq FROM sqlite_sequence WHERE seq > 0 AND name != 'django_migrations'"
        return found | {"sequences": dict(database.execute(used))}


def rewritten(backup, target, member, change):
    with ZipFile(backup) as old, ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return target


def test_sqlite_to_postgresql_and_back_gives_the_same_laboratory(demo, tmp_path):
    override = demo.home / "templates" / "certificates" / "own.html"
    override.parent.mkdir(parents=True)
    override.write_text("Ipê")
    with sqlite_of(demo) as writer:
        writer.execute("UPDATE sqlite_sequence SET seq = 900 WHERE name = 'accounts_customer'")  # as after deletions
        original = contents(demo)
        writer.execute("BEGIN IMMEDIATE")
        writer.execute("UPDATE accounts_customer SET phone = 'uncommitted'")
        demo.labcal("backup", tmp_path / "first.zip")
    assert stat.S_IMODE((tmp_path / "first.zip").stat().st_mode) == 0o600

    with postgres_server() as server, psycopg.connect(server.url, autocommit=True) as database:
        moved = Installation(tmp_path / "moved", {"LABCAL_DATABASE_URL": server.url})
        moved.labcal("restore", tmp_path / "first.zip")
        head = f"{original['audit_head'][0]['number']}:{original['audit_head'][0]['hash']}"
        assert head in moved.labcal("audit", "--head", head).stdout
        for sql in ("UPDATE certificates_certificate SET year = 1", "DELETE FROM audit_entry", "TRUNCATE audit_entry"):
            with pytest.raises(psycopg.IntegrityError, match="never changed"):
                database.execute(sql)
        with database.transaction(force_rollback=True):
            database.execute("UPDATE instruments_instrument SET serial_key = 'changed'")
            for table in ("runs_listedrun", "certificates_listedcertificate"):
                assert database.execute(f"SELECT DISTINCT serial_key FROM {table}").fetchall() == [("changed",)]
        moved.labcal("backup", tmp_path / "second.zip")

    back = Installation(tmp_path / "back")
    back.labcal("restore", tmp_path / "second.zip")
    assert contents(back) == original and original["index"]
    assert any(row["content"].startswith(b"%PDF") for row in original["audit_storedfile"])
    for name in ("secret.key", "signing-key.p12", "templates/certificates/own.html"):
        assert (back.home / name).read_bytes() == (demo.home / name).read_bytes()
        assert stat.S_IMODE((back.home / name).stat().st_mode) == 0o600
    assert "does not hold that head" in back.labcal("audit", "--head", f"5:{'0' * 64}", check=False).stdout


def test_backup_is_of_one_moment_while_others_write(demo, tmp_path):
    done = threading.Event()

    def write():
        with sqlite_of(demo, timeout=0) as database:
            count = 0
            while not done.wait(0.001):
                count += 1
                database.executescript(
                    f"BEGIN IMMEDIATE; UPDATE accounts_customer SET phone = 'w{count}';"
                    f"UPDATE runs_run SET remarks = 'w{count}'; COMMIT"
                )
        outcome.append(count)

    outcome, writer = [], threading.Thread(target=write)
    writer.start()
    try:
        demo.labcal("backup", tmp_path / "backup.zip")
    finally:
        done.set()
        writer.join()
    assert outcome, "the writer had to wait"
    with ZipFile(tmp_path / "backup.zip") as archive:
        rows = archive.read("tables/accounts_customer.jsonl") + archive.read("tables/runs_run.jsonl")
    assert len(set(re.findall(rb'"w\d+"', rows))) == 1


def test_refusals_change_nothing(demo, tmp_path):
    backup, empty, before = tmp_path / "backup.zip", Installation(tmp_path / "empty"), contents(demo)
    demo.labcal("backup", backup)
    assert "is not a backup" in demo.labcal("backup", demo.home / "secret.key", check=False).stderr
    assert "already holds a laboratory" in demo.labcal("restore", backup, check=False).stderr
    assert contents(demo) == before

    def newer(text):
        manifest = json.loads(text)
        return json.dumps(manifest | {"migrations": [*manifest["migrations"], ["runs", "9999_later"]]})

    whole = backup.read_bytes()
    (tmp_path / "cut").write_bytes(whole[:-500])
    (tmp_path / "flipped").write_bytes(whole[: len(whole) // 2] + b"rot" + whole[len(whole) // 2 + 3 :])
    refusals = {
        tmp_path / "cut": "is not a backup",
        tmp_path / "flipped": "is damaged",
        rewritten(backup, tmp_path / "newer", MANIFEST, newer): "newer labcal",
        rewritten(backup, tmp_path / "short", "tables/runs_reading.jsonl", lambda _: b""): "is damaged",
    }
    for file, refusal in refusals.items():
        assert refusal in empty.labcal("restore", file, check=False).stderr
    with sqlite_of(empty) as database:
        assert database.execute("SELECT name FROM sqlite_master").fetchall() == []
    assert not (empty.home / "signing-key.p12").exists()


BACK_TO_THE_FIRST_SCHEMA = """
from django.core.management import call_command
from labcal.site.bootstrap import open_home

open_home()
for app in ("certificates", "runs", "instruments"):
    call_command("migrate", app, "0001", verbosity=0)
"""


def test_laboratory_of_the_first_schema_opens_whole_and_is_listed(demo, tmp_path):
    original, restored = contents(demo), Installation(tmp_path / "restored")
    subprocess.run([sys.executable, "-c", BACK_TO_THE_FIRST_SCHEMA], env=demo.environment, check=True)
    demo.labcal("backup", tmp_path / "first.zip")
    with ZipFile(tmp_path / "first.zip") as archive:
        assert "runs_listedrun" not in json.loads(archive.read(MANIFEST))["tables"]
    restored.labcal("restore", tmp_path / "first.zip")
    assert contents(restored) == original and original["certificates_listedcertificate"]


NEXT_MIGRATION = """
from django.db import migrations, models

class Migration(migrations.Migration):
    dependencies = [("certificates", "{last}")]
    operations = [
        migrations.AddField("certificate", "era", models.IntegerField(null=True)),
        migrations.RunSQL("UPDATE certificates_certificate SET era = year"),
    ]
"""


def next_release(checkout, folder):
    """The variables that run a copy of labcal whose one more migration fills a new column of issued certificates."""
    migrations = shutil.copytree(checkout / "labcal", folder / "labcal") / "certificates" / "migrations"
    for name in ("templates", "fixtures"):
        (folder / name).symlink_to(checkout / name)
    (migrations / "9000_next.py").write_text(NEXT_MIGRATION.format(last=max(migrations.glob("0*.py")).stem))
    return {"PYTHONPATH": str(folder)}


def test_next_release_backs_up_before_its_upgrade_and_opens_that_backup(demo, tmp_path, pytestconfig):
    expected = [row | {"era": row["year"]} for row in contents(demo)["certificates_certificate"]]
    variables = next_release(pytestconfig.rootpath, tmp_path / "next")
    upgraded, restored = Installation(demo.home, variables), Installation(tmp_path / "restored", variables)
    assert "Start `labcal serve`" in upgraded.labcal("audit", check=False).stderr

    with upgraded.serving():
        (backup,) = (demo.home / "backups").iterdir()
    assert "A newer labcal" in demo.labcal("audit", check=False).stderr
    with ZipFile(backup) as archive:
        assert "era" not in json.loads(archive.read(MANIFEST))["tables"]["certificates_certificate"]["columns"]
    restored.labcal("restore", backup)
    restored.labcal("audit")
    for installation in (upgraded, restored):
        assert contents(installation)["certificates_certificate"] == expected
        with sqlite_of(installation) as database, pytest.raises(sqlite3.IntegrityError, match="never changed"):
            database.execute("DELETE FROM certificates_certificate")
