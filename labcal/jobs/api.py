from typing import Annotated

from django.shortcuts import get_object_or_404
from ninja import Field, Schema

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Router
from labcal.accounts.api.shapes import one_of
from labcal.accounts.models import STAFF
from labcal.jobs.models import Job

router = Router(tags=["jobs"])


class JobOut(Schema):
    id: int
    state: Annotated[str, one_of(Job.State.values)]
    done: int
    total: int
    cause: str = Field(description="Why it failed.")
    no_worker: bool = Field(validation_alias="has_no_worker", description="It waits, and no worker is running.")


@router.get("/{int:id}", response=JobOut)
@allow(*STAFF)
def get_job(request: Request, id: int) -> Job:
    """Ask until its state is `done` or `failed`."""
    return get_object_or_404(Job, pk=id)
