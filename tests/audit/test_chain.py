import pytest
from django.core.exceptions import ValidationError

from labcal.accounts.services import save_customer
from labcal.audit.models import Entry
from labcal.audit.verification import faults

pytestmark = pytest.mark.usefixtures("blank_documents")


def test_change_is_recorded_with_who_before_and_after(lab):
    lab.customer.name = "Acme Ltd"
    save_customer(lab.customer, by=lab.quality)
    entry = Entry.objects.about(lab.customer).last()
    assert (entry.actor, entry.before, entry.after) == (
        lab.quality.username,
        {"name": "Acme Works"},
        {"name": "Acme Ltd"},
    )


def test_refused_change_leaves_no_entry(lab):
    entries = Entry.objects.count()
    with pytest.raises(ValidationError):
        lab.new_customer("Acme Works")
    assert Entry.objects.count() == entries


def test_password_hashes_stay_out_of_the_trail(lab):
    assert not any("md5$" in str(entry.after) for entry in Entry.objects.all())


def test_whole_path_is_recorded_and_intact(lab):
    run = lab.issued().run
    actions = [entry.action for entry in Entry.objects.about(run)]
    assert actions[-5:] == ["Standards chosen", "Readings entered", "Evaluation requested", "Submitted", "Approved"]
    assert list(faults()) == []
