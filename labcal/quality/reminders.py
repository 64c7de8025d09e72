"""E-mail about calibrations that fall due: one letter to each address, and each due date only once."""

import datetime
from collections.abc import Sequence

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.models import Customer, Laboratory, Role, User
from labcal.audit.services import log, service
from labcal.instruments.models import NOTICE_DAYS, Instrument
from labcal.jobs.models import Job
from labcal.mail.services import Letter, Recipient, mail_customer, queue_mail
from labcal.quality.due import agreed_certificate, latest_calibration
from labcal.quality.models import Reminder
from labcal.runs.orders.models import Stage
from labcal.runs.orders.services import open_item_of

REMIND = "send-reminders"


def send_reminders(_job: Job) -> None:
    """A service for each customer, so that a long round does not hold up the laboratory."""
    _remind_staff()
    owners = _of_customers().order_by().values("owner")
    for customer in Customer.objects.filter(pk__in=owners):
        _remind_customer(customer)


def _unannounced() -> QuerySet[Instrument]:
    announced = Reminder.objects.filter(instrument=OuterRef("pk"), due_on=OuterRef("due_on"))
    return Instrument.objects.due_within(NOTICE_DAYS).filter(~Exists(announced)).order_by("due_on", "pk")


def _of_customers() -> QuerySet[Instrument]:
    """A date that passed long ago is no news: the customer has gone elsewhere, or given the instrument up."""
    return _unannounced().filter(due_on__gte=timezone.localdate() - datetime.timedelta(days=NOTICE_DAYS))


@service
def _remind_staff() -> None:
    standards = list(_unannounced().filter(is_standard=True))
    staff = User.objects.filter(is_active=True, customer=None).exclude(email="")
    told = {
        each.email.casefold(): each
        for each in staff
        if each.has_role(Role.TECHNICIAN, Role.QUALITY, Role.ADMINISTRATOR)
    }
    if not (standards and told):
        return

    def write() -> Letter:
        opening = _("These standards are due for calibration. A standard cannot be used after its date.")
        link = Laboratory.get().url_of(reverse("standards") + "?sort=due")
        return Letter(_("Standards due for calibration"), [opening, _lines(standards), link])

    for person in told.values():
        queue_mail(Recipient.of(person), write, by=None)
    _record(standards)


@service
def _remind_customer(customer: Customer) -> None:
    instruments = [each for each in _of_customers().filter(owner=customer) if _is_awaited(each)]
    if not instruments:
        return

    def write() -> Letter:
        opening = _("By the intervals that you agreed with us, these instruments are due for calibration.")
        return Letter(
            _("Instruments due for calibration"), [opening, _lines(instruments), _("Contact us to arrange it.")]
        )

    mail_customer(customer, write, by=None)
    _record(instruments)


def _is_awaited(instrument: Instrument) -> bool:
    """Its present owner agreed to the interval, and has not brought it in again."""
    calibration = latest_calibration(instrument.pk)
    certificate = agreed_certificate(calibration) if calibration else None
    if certificate is None or certificate.run.item.order.customer_id != instrument.owner_id:
        return False
    return open_item_of(instrument, Stage.WAITING, Stage.IN_WORK) is None


def _lines(instruments: Sequence[Instrument]) -> str:
    return "\n".join(f"{date_format(each.due_on)}  {each}" for each in instruments if each.due_on)


def _record(instruments: Sequence[Instrument]) -> None:
    for each in instruments:
        assert each.due_on
        Reminder.objects.create(instrument=each, due_on=each.due_on)
        log(each, gettext_noop("Reminder queued"), by=None, after={"due_on": each.due_on})
