import sqlite3
import stat
from contextlib import closing

from tests.documents import text_of
from tests.services.installation import Installation


def query(installation, sql):
    with closing(sqlite3.connect(installation.home / "labcal.sqlite3")) as database:
        return database.execute(sql).fetchall()


def test_demo_has_runs_in_every_state_and_certificates_for_each_customer(demo):
    certificates = [text_of(file.read_bytes()) for file in (demo.home / "certificates").iterdir()]
    assert {state for (state,) in query(demo, "select state from runs_run")} == {
        "draft",
        "submitted",
        "returned",
        "approved",
        "cancelled",
    }
    assert set(demo.passwords) == {"technician", "quality", "signatory", "admin", "customer1", "customer2"}
    # JCGM 100 H.1, and JCGM 101 9.3 with its Monte Carlo interval of [1.08; 1.38] mg.
    assert any("Aurora" in text and "50.000 838 mm" in text for text in certificates)
    assert any("Ipê" in text and "100,001 23 g ± 0,15 mg" in text and "Monte Carlo" in text for text in certificates)
    assert any("multimeter" in text and "Fail at 1 of" in text for text in certificates)


def test_demo_never_overwrites_a_laboratory(demo):
    assert "already holds a laboratory" in demo.labcal("demo", check=False).stderr
    assert demo.passwords["technician"] in demo.labcal("demo", "--if-empty").stdout


def test_init_makes_an_empty_laboratory_with_secrets_of_its_own(demo, tmp_path):
    labcal = Installation(tmp_path / "new")
    assert "labcal init" in labcal.labcal("serve", check=False).stderr
    assert "with the password" in labcal.labcal("init", "--name", "Real Lab").stdout
    assert labcal.labcal("init", check=False).returncode == 1

    key = labcal.home / "secret.key"
    assert query(labcal, "select name from accounts_laboratory") == [("Real Lab",)]
    assert query(labcal, "select count(*) from instruments_instrument") == [(0,)]
    assert key.read_text() != (demo.home / "secret.key").read_text()
    assert stat.S_IMODE(key.stat().st_mode) == 0o600
