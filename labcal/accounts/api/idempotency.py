"""A POST that is sent again with its `Idempotency-Key` gets its first reply, and makes nothing twice."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from ninja.errors import HttpError

from labcal.accounts.access import Request
from labcal.accounts.models import Reply, User
from labcal.audit.models import digest
from labcal.audit.services import service

HEADER = "Idempotency-Key"
KEPT = timedelta(days=7)
_KEY = "[!-~]([ -~]{0,253}[!-~])?"
PARAMETER = {
    "in": "header",
    "name": HEADER,
    "required": False,
    "description": "Any text of your own. Sent again with the same request, it gets the first reply.",
    "schema": {"type": "string", "pattern": f"^{_KEY}$"},
}


@dataclass(frozen=True)
class Call:
    user: User
    key: str
    fingerprint: str

    @classmethod
    def of(cls, request: Request) -> "Call | None":
        key = request.headers.get(HEADER)
        if key is None or request.method != "POST":
            return None
        if not re.fullmatch(_KEY, key):
            raise ValidationError({f"header.{HEADER}": _("Send a key of 1 to 255 plain characters, such as a UUID.")})
        # Even a hash of the password would let whoever reads the database guess at it quickly.
        body = json.loads(request.body) if request.body.strip() else {}
        body.pop("password", None)
        return cls(request.user, key, digest([request.path, request.GET.dict(), body]))


def replay(call: Call | None) -> HttpResponse | None:
    reply = call and Reply.objects.filter(user=call.user, key=call.key, at__gte=timezone.now() - KEPT).first()
    if not (call and reply):
        return None
    if reply.fingerprint != call.fingerprint:
        raise HttpError(409, _("This Idempotency-Key was used for another request. Give each request its own key."))
    headers = {"Idempotent-Replayed": "true"}
    return HttpResponse(reply.body, status=reply.status, content_type="application/json", headers=headers)


@service
def once(call: Call | None, act: Callable[[], HttpResponse]) -> HttpResponse:
    """The change and its reply commit together, and a twin that arrives meanwhile waits for both.

    A refusal rises and keeps nothing, so its key is still free.
    """
    if earlier := replay(call):
        return earlier
    response = act()
    if call:
        Reply.objects.filter(at__lt=timezone.now() - KEPT).delete()
        Reply.objects.create(
            user=call.user, key=call.key, fingerprint=call.fingerprint, status=response.status_code, body=response.text
        )
    return response
