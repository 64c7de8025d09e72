from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from labcal.accounts.models import Laboratory


def laboratory(request: HttpRequest) -> dict[str, object]:
    return {"laboratory": SimpleLazyObject(Laboratory.objects.first)}
