import socket
from urllib.parse import urlsplit

import psycopg
import pytest
import redis

from tests.services.servers import Server, postgres_server, redis_server, wait_until


def listens(server):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", urlsplit(server.url).port)) == 0


def test_postgres_keeps_its_data_over_a_restart_and_leaves_nothing_behind():
    with postgres_server() as server:
        with psycopg.connect(server.url, autocommit=True) as client:
            client.execute("create table note as select 'aferição' as text")
            server.stop()
        assert not listens(server)
        server.start()
        with psycopg.connect(server.url) as client:
            assert client.execute("select upper(text) from note").fetchall() == [("AFERIÇÃO",)]
    assert not listens(server)
    assert not server.folder.exists()


def test_redis_forgets_everything_over_a_restart():
    with redis_server() as server:
        with redis.Redis.from_url(server.url) as client:
            client.set("job", 1)
        server.stop()
        assert not listens(server)
        server.start()
        with redis.Redis.from_url(server.url) as client:
            assert client.get("job") is None


def test_server_is_removed_when_its_test_fails():
    with pytest.raises(LookupError), redis_server() as server:
        raise LookupError
    assert not listens(server)
    assert not server.folder.exists()


def test_server_that_cannot_start_shows_its_log(tmp_path):
    server = Server("", tmp_path, ["sh", "-c", "echo disk full; exit 1"], answers=lambda url: False)
    with pytest.raises(RuntimeError, match="disk full"):
        server.start()


def test_waiting_returns_the_first_true_value():
    assert wait_until(iter([None, 0, "done"]).__next__) == "done"


def test_waiting_is_bounded():
    with pytest.raises(TimeoutError, match="the worker"):
        wait_until(lambda: False, timeout=0.1, what="the worker")
