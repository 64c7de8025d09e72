"""What a customer is told by e-mail of a recall. The standard, the cause and the notes stay in the laboratory."""

from functools import partial

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from labcal.accounts.models import Customer, Laboratory, User
from labcal.certificates.models import Certificate
from labcal.mail.services import Letter, mail_customer
from labcal.quality.models import Finding

WHAT_FOLLOWS = {
    Finding.Decision.NOTIFY.value: gettext_lazy(
        "Please consider what this means for your own measurements, and contact us for the details."
    ),
    Finding.Decision.REPLACE.value: gettext_lazy("We will send you a replacement for each certificate listed."),
    Finding.Decision.RECALIBRATE.value: gettext_lazy(
        "Each instrument listed needs to be calibrated again. Please contact us to arrange it."
    ),
}


def tell_of_recall(findings: QuerySet[Finding], decision: str, *, by: User) -> None:
    """One letter for each customer, about those of their certificates that were issued."""
    if decision not in WHAT_FOLLOWS:
        return
    affected: dict[Customer, list[Certificate]] = {}
    issued = Certificate.objects.issued().filter(run__in=findings.values("run"))
    for certificate in issued.select_related("run__instrument", "run__item__order__customer").order_by("pk"):
        if customer := certificate.run.item.order.customer:
            affected.setdefault(customer, []).append(certificate)
    for customer, certificates in affected.items():
        mail_customer(customer, partial(_letter, certificates, decision), by=by)


def _letter(certificates: list[Certificate], decision: str) -> Letter:
    laboratory = Laboratory.get()
    return Letter(
        _("Recall: results from %(laboratory)s may be affected") % {"laboratory": laboratory.name},
        [
            _("A standard on which these certificates rest has been found suspect, and their results may be affected:"),
            *(f"{each}: {each.instrument}\n{laboratory.url_of(each.get_absolute_url())}" for each in certificates),
            str(WHAT_FOLLOWS[decision]),
        ],
    )
