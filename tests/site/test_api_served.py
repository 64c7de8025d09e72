"""The API of a real server: the manual's script, and one request sent several times at once."""

import json
import os
import re
import subprocess
import sys
import threading
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.site.api_records import prepare_run

MANUAL = Path(__file__).parents[2] / "docs" / "api.md"


def caller(address, token):
    def call(method, route, body=None, key=None):
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(
            f"{address}/api/v1/{route}", data, headers | ({"Idempotency-Key": key} if key else {}), method=method
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
            return json.load(response)

    return call


def test_bench_script_gets_its_result_and_twins_start_one_run(demo):
    (script,) = re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL)
    tokens = [demo.labcal("token", login).stdout.strip() for login in ("technician", "quality", "signatory")]
    with demo.serving() as address:
        technician, quality, signatory = (caller(address, token) for token in tokens)
        run = prepare_run(technician, quality)
        bench = subprocess.run(
            [sys.executable, "-S", "-c", script, address, str(run["id"])],
            input="1.001\n1.002\n1.003\n" + "+1.00200E+01\n" * 3,
            env=os.environ | {"LABCAL_TOKEN": tokens[0], "no_proxy": "*"},
            capture_output=True,
            text=True,
            timeout=120,
        )
        # U = 2 √(1/3 + 1/12 + 0.1²) and 2 √(1/12 + 0.5²).
        assert bench.stdout.splitlines() == ["1 V: 1.9, U = 1.3 mV", "10 V: 19.0, U = 1.2 mV"], bench.stderr

        start = {key: run[key] for key in ("instrument_id", "revision_id", "condition")}
        together = threading.Barrier(8)

        def send(_twin):
            together.wait()
            return technician("POST", "runs", start, "once")["id"]

        with ThreadPoolExecutor(8) as pool:
            assert len(set(pool.map(send, range(8)))) == 1
        assert technician("GET", f"runs?instrument_id={run['instrument_id']}")["count"] == 2

        def sign(_twin):
            together.wait()
            with pytest.raises(urllib.error.HTTPError) as refusal:
                signatory("POST", f"runs/{run['id']}/approve", {"password": demo.passwords["signatory"]})
            with refusal.value as answer:
                return json.load(answer)["error"]["code"]

        # It is refused as a draft: right passwords that arrive together are no guesses.
        with ThreadPoolExecutor(8) as pool:
            assert set(pool.map(sign, range(8))) == {"refused"}
