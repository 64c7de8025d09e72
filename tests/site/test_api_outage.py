import json

from django.db import OperationalError

from labcal.site.api.errors import explain


def test_lost_database_asks_the_client_to_try_again(rf):
    reply = explain(rf.get("/api/v1/runs"), OperationalError("server closed the connection"))
    assert (reply.status_code, json.loads(reply.content)["error"]["code"]) == (503, "service-unavailable")
