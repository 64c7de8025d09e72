"""A laboratory's services, called in a process of their own: Django serves one database in each process."""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache


@contextmanager
def backstage(installation):
    """It founds the laboratory, and yields `call(function, *arguments)` for functions that take the `Lab` first."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, _enter, [installation.environment]) as process:
        process.submit(_call, login_of, "technician").result()
        yield lambda function, *arguments: process.submit(_call, function, *arguments).result(timeout=900)


def _enter(environment):
    from labcal.site.bootstrap import migrate, open_home

    os.environ.clear()
    os.environ.update(environment)
    open_home()
    migrate()


@cache
def _lab():
    from tests.laboratory import Lab

    return Lab()


def _call(function, *arguments):
    from django.db import connections

    try:
        return function(_lab(), *arguments)
    finally:
        connections.close_all()


def login_of(lab, role):
    from tests.laboratory import PASSWORD

    return getattr(lab, role).username, PASSWORD


def measured(lab):
    return lab.measured().pk


def submitted(lab):
    return lab.submitted().pk


def approve(lab, run_id):
    from labcal.certificates.services import approve_and_issue
    from labcal.runs.models import Run

    return approve_and_issue(Run.objects.get(pk=run_id), by=lab.signatory).pk


def unfinished_jobs(lab):
    from labcal.jobs.models import Job

    return Job.objects.unfinished().count()


def audit_faults(lab):
    from labcal.audit.verification import faults

    return list(faults())
