from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import STAFF, Customer, User
from labcal.audit.models import Entry, StoredFile
from labcal.audit.services import Event, log, log_all, service, snapshot, store_file
from labcal.instruments.models import Instrument, Range, Withdrawal
from labcal.instruments.services import KEEPERS
from labcal.quality.importing.plan import Change, Plan
from labcal.traceability.models import Calibration
from labcal.ui.uploads import Upload

IMPORTED = gettext_noop("Imported")
_READ_BY_A_PLAN = [model._meta.label_lower for model in (Customer, Instrument, Calibration)]


def last_entry() -> int:
    return Entry.objects.aggregate(last=models.Max("number"))["last"] or 0


def past_imports() -> models.QuerySet[Entry]:
    """Each is the entry of its kept file."""
    return Entry.objects.filter(record_type=StoredFile._meta.label_lower, action=IMPORTED).order_by("-number")


@service
def carry_out(plan: Plan, original: Upload, *, planned_at: int, by: User) -> None:
    """In bulk, since every other service waits meanwhile. `planned_at` is the last audit entry before the plan."""
    require_role(by, *(KEEPERS if plan.model is Instrument else STAFF))
    if Entry.objects.filter(number__gt=planned_at, record_type__in=_READ_BY_A_PLAN).exists():
        raise ValidationError(_("Somebody changed the records meanwhile. Check the preview, and import again."))
    new, changed = plan.having("new"), plan.having("changed")
    Customer.objects.bulk_create(plan.owners)
    if plan.model is Instrument:
        _set_due_dates(new + changed)
    plan.model._default_manager.bulk_create([change.record for change in new])
    _update(plan.model, [change.record for change in changed])
    withdrawals = _complete_instruments(new, changed) if plan.model is Instrument else []
    file = store_file(original.name, original.content, by=by)
    log(
        file,
        IMPORTED,
        by=by,
        after={"name": file.name, "sha256": file.sha256, "of": plan.model._meta.model_name, **plan.counts},
    )
    created = [*plan.owners, *(change.record for change in new), *withdrawals]
    events = [Event(record, IMPORTED, after=snapshot(record)) for record in created]
    log_all([*events, *_changes(new + changed)], by=by, reason=file.name)


def _set_due_dates(changes: list[Change]) -> None:
    """The register's date stands only for an instrument that has no calibration here."""
    calibrated = set(Calibration.objects.filter(is_void=False).values_list("instrument_id", flat=True))
    for change in changes:
        if change.record.pk not in calibrated:
            change.record.due_on = change.record.imported_due_on


def _update(model: type[models.Model], records: list[Any]) -> None:
    # As an insert that meets the existing rows: `bulk_update` takes many times as long.
    fields = [field.name for field in model._meta.concrete_fields if not field.primary_key]
    model._default_manager.bulk_create(records, update_conflicts=True, unique_fields=["id"], update_fields=fields)


def _complete_instruments(new: list[Change], changed: list[Change]) -> list[Withdrawal]:
    ranges = []
    for change in new + changed:
        for each in change.ranges if change.ranges_before is not None else ():
            each.instrument = change.record
            ranges.append(each)
    _update(Range, [each for each in ranges if each.pk])
    Range.objects.bulk_create([each for each in ranges if not each.pk])
    unused = (change.record for change in new if change.record.status != Instrument.Status.ACTIVE)
    return Withdrawal.objects.bulk_create(Withdrawal(instrument=each, since=timezone.localdate()) for each in unused)


def _changes(changes: list[Change]) -> Iterator[Event]:
    for change in changes:
        if change.before and not change.is_new:
            after = {name: getattr(change.record, name) for name in change.before}
            yield Event(change.record, gettext_noop("Changed by an import"), change.before, after)
        if change.ranges_before is not None:
            ranges = [snapshot(each) for each in change.ranges]
            yield Event(change.record, gettext_noop("Ranges set"), {"ranges": change.ranges_before}, {"ranges": ranges})
