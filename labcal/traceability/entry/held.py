"""Uploads that wait for the form to be saved: a browser does not send a file twice."""

import datetime

from django.utils import timezone

from labcal.accounts.models import User
from labcal.traceability.models import HeldFile
from labcal.ui.uploads import Upload

KEPT_FOR = datetime.timedelta(days=7)


def hold(upload: Upload, owner: User) -> int:
    HeldFile.objects.filter(since__lt=timezone.now() - KEPT_FOR).delete()
    return HeldFile.objects.create(owner=owner, name=upload.name[-255:], content=upload.content).pk


def names(keys: list[int], owner: User) -> dict[int, str]:
    return dict(HeldFile.objects.filter(pk__in=keys, owner=owner).values_list("pk", "name"))


def fetch(key: int, owner: User) -> Upload:
    file = HeldFile.objects.get(pk=key, owner=owner)
    return Upload(file.name, bytes(file.content))


def release(keys: list[int], owner: User) -> None:
    HeldFile.objects.filter(pk__in=keys, owner=owner).delete()
