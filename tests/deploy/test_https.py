"""LABCAL_URL, with the test in the proxy's place, and then behind the Caddyfile of `deploy/`."""

import http.client
import os
import ssl
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest

from labcal.site.address import public_address
from tests.deploy.visiting import Caller
from tests.services.installation import Installation
from tests.services.servers import free_port, wait_until
from tools.programs import find_program
from tools.translations import ROOT


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The installation, its administrator's password, and the server's own host and port."""
    labcal = Installation(tmp_path_factory.mktemp("https"), {"LABCAL_URL": f"https://localhost:{free_port()}"})
    password = labcal.labcal("init").stdout.split()[-1]
    with labcal.serving() as address:
        yield labcal, password, address.removeprefix("http://")


def ask(server, path, headers=None, source="127.0.0.1"):
    with closing(http.client.HTTPConnection(server, timeout=30, source_address=(source, 0))) as connection:
        connection.request("GET", path, headers=headers or {})
        return connection.getresponse()


def test_deployment_check_is_clean(tmp_path):
    environment = Installation(tmp_path, {"LABCAL_URL": "https://lab.example.com"}).environment
    check = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(check, env=environment, capture_output=True, text=True)
    assert "no issues (0 silenced)" in done.stdout, done.stderr


@pytest.mark.parametrize("given", ["lab.example.com", "htps://lab.example.com", "https://a.example/lab", "https://*"])
def test_slip_in_the_address_stops_labcal(monkeypatch, given):
    monkeypatch.setenv("LABCAL_URL", given)
    with pytest.raises(SystemExit, match="Write it as"):
        public_address()


def test_address_is_read_as_a_browser_sends_it(monkeypatch):
    monkeypatch.setenv("LABCAL_URL", "https://Lab.Example.com:443/")
    assert public_address().geturl() == "https://lab.example.com"


def test_plain_http_is_redirected_except_for_the_health_check(site):
    labcal, _password, server = site
    assert ask(server, "/login/").getheader("Location") == f"{labcal.variables['LABCAL_URL']}/login/"
    wait_until(lambda: ask(server, "/healthz").status == 200, what="a plain answer")
    secure = ask(server, "/login/", {"X-Forwarded-Proto": "https"})
    assert "max-age=31536000" in secure.getheader("Strict-Transport-Security")
    assert "Secure" in secure.getheader("Set-Cookie")
    assert ask(server, "/login/", {"X-Forwarded-Proto": "https", "Host": "other.example"}).status == 400


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has a second loopback address ready.")
def test_only_the_proxy_is_believed(site):
    assert ask(site[2], "/login/", {"X-Forwarded-Proto": "https"}, source="127.0.0.2").status == 301


def test_server_refuses_a_large_body_before_it_is_sent(site):
    assert ask(site[2], "/login/", {"Content-Length": str(46 * 2**20)}).status == 413


@contextmanager
def caddy(folder, address, server):
    """On loopback, with a throwaway authority. Gives the TLS context that trusts it."""
    options = "admin off\nlocal_certs\nskip_install_trust\nauto_https disable_redirects\ndefault_bind 127.0.0.1"
    (folder / "Caddyfile").write_text(f"{{\n{options}\n}}\n{(ROOT / 'deploy/Caddyfile').read_text()}")
    own = dict.fromkeys(["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"], str(folder))
    environment = {"PATH": os.environ["PATH"], "LABCAL_URL": address, "LABCAL_UPSTREAM": server, **own}
    with subprocess.Popen(["caddy", "run"], cwd=folder, env=environment) as process:
        try:
            wait_until(lambda: list(folder.rglob("localhost.crt")), what="Caddy's certificate")
            tls = ssl.create_default_context(cafile=next(folder.rglob("root.crt")))
            wait_until(lambda: answers(Caller(address, tls=tls)), what="Caddy")
            yield tls
        finally:
            process.kill()


def answers(caller):
    try:
        return caller.text("/healthz")
    except OSError:
        return None


@pytest.mark.skipif(not find_program("caddy"), reason="Caddy is not installed.")
def test_login_works_behind_the_proxy_and_a_claimed_address_buys_no_guess(site, tmp_path):
    labcal, password, server = site
    address = labcal.variables["LABCAL_URL"]
    with caddy(tmp_path, address, server) as tls:
        caller = Caller(address, tls=tls, headers={"Origin": address})
        assert "Log out" in caller.log_in("admin", password)
        assert {cookie.secure for cookie in caller.cookies.cookiejar} == {True}
        assert f'value="{address}"' in caller.text("/laboratory/")
        pages = [
            Caller(address, tls=tls, headers={"Origin": address, "X-Forwarded-For": f"192.0.2.{n}"}).log_in("a", "b")
            for n in range(6)
        ]
    assert ["too many failed attempts" in page for page in pages] == [False] * 5 + [True]
