import json
import subprocess
import sys
from contextlib import nullcontext

import pytest

from tests.services.installation import Installation
from tests.services.servers import postgres_server


@pytest.mark.parametrize("database", [nullcontext, postgres_server], ids=["sqlite", "postgresql"])
def test_numbers_have_no_gaps_and_no_doubles(database, tmp_path, pytestconfig):
    with database() as server:
        labcal = Installation(tmp_path, {"LABCAL_DATABASE_URL": server.url} if server else {})
        command = [sys.executable, "-m", "tests.services.approvals"]
        done = subprocess.run(
            command, env=labcal.environment, cwd=pytestconfig.rootpath, capture_output=True, text=True
        )
    assert done.returncode == 0, done.stderr
    counts = {"starts": 1, "approvals": 5, "failed": 2}
    assert json.loads(done.stdout) == {**counts, "issued": [1, 2, 3, 4, 5], "faults": []}
