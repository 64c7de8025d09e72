"""What the walks of the pages and of the API share."""

import re

from labcal.certificates.models import Certificate
from labcal.certificates.services import approve_and_issue


def address_of(route, records):
    """Each run of parameters is filled in from `records`, by the word before it."""

    def fill(part):
        assert part[1] in records, f"{route} needs a row for “{part[1]}” in the table of records"
        return f"{part[1]}/{records[part[1]]}"

    address = "/" + re.sub(r"([\w-]+)(?:/[<{][^>}]+[>}])+", fill, route).lstrip("/")
    assert not re.search(r"[<{(^]", address), f"{route} cannot be filled in"
    return address


def marks_of(customer):
    """A pattern for whatever would give this customer's records away."""
    marks = [customer.name]
    for each in Certificate.objects.of_customer(customer.pk):
        marks += [each.number, each.token, each.run.instrument.code]
    return re.compile("|".join(map(re.escape, marks)).encode())


def unissued_work(lab):
    """A certificate of `lab.customer` that has its number, but no file yet."""
    return approve_and_issue(
        lab.submitted(lab.instrument(), standards={"source": _sound_standard(lab)}), by=lab.signatory
    )


def _sound_standard(lab):
    standard = lab.standard("CAL-2")
    lab.calibrate(standard, [("1", "1.0001", "0.2 mV"), ("10", "10.0010", "1.0 mV")])
    return standard
