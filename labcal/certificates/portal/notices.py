"""What a customer is told by e-mail about a certificate. The service that makes the change calls these."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from labcal.accounts.models import Laboratory, User
from labcal.certificates.models import Certificate
from labcal.mail.services import Letter, mail_customer


def tell_of_issue(certificate: Certificate, *, by: User) -> None:
    _tell(certificate, _replaced if certificate.replaces else _issued, by)


def tell_of_withdrawal(certificate: Certificate, *, by: User) -> None:
    _tell(certificate, _withdrawn, by)


def _tell(certificate: Certificate, write: Callable[[Certificate], Letter], by: User) -> None:
    if customer := certificate.run.item.order.customer:
        mail_customer(customer, lambda: write(certificate), by=by)


def _names(certificate: Certificate) -> dict[str, object]:
    return {"number": certificate, "instrument": certificate.instrument, "original": certificate.replaces}


def _where(certificate: Certificate) -> list[str]:
    return [
        _("It is in the portal. If you have no login, ask us for one."),
        Laboratory.get().url_of(certificate.get_absolute_url()),
    ]


def _issued(certificate: Certificate) -> Letter:
    names = _names(certificate)
    return Letter(
        _("Certificate %(number)s is issued") % names,
        [_("We have issued certificate %(number)s for %(instrument)s.") % names, *_where(certificate)],
    )


def _replaced(certificate: Certificate) -> Letter:
    names = _names(certificate)
    return Letter(
        _("Certificate %(number)s replaces %(original)s") % names,
        [
            _("Certificate %(number)s for %(instrument)s replaces %(original)s, which you should no longer use.")
            % names,
            _("The reason: %(reason)s") % {"reason": certificate.run.amendment},
            *_where(certificate),
        ],
    )


def _withdrawn(certificate: Certificate) -> Letter:
    names = _names(certificate)
    return Letter(
        _("Certificate %(number)s is withdrawn") % names,
        [
            _("We have withdrawn certificate %(number)s for %(instrument)s. Do not rely on its results.") % names,
            _("The reason: %(reason)s") % {"reason": certificate.withdrawal_reason},
            Laboratory.get().url_of(certificate.get_absolute_url()),
        ],
    )
