"""The demonstration's people, customers, instruments and procedures."""

import datetime
import tomllib
from dataclasses import dataclass, field
from typing import Any

from dateutil.relativedelta import relativedelta
from django.utils import timezone, translation

from labcal.accounts import services as accounts
from labcal.accounts.models import Customer, Laboratory, User
from labcal.certificates.models import CertificateSettings
from labcal.certificates.printing.services import save_settings
from labcal.instruments.models import Instrument, Range
from labcal.instruments.services import save_instrument
from labcal.procedures import services as procedures
from labcal.procedures.library import read_folder
from labcal.procedures.models import Revision, ScopeLine
from labcal.procedures.scope.services import save_line
from labcal.resources import FIXTURES
from labcal.site.demo.reviews import approve, propose
from labcal.traceability.models import Calibration, Row
from labcal.traceability.services import record_outside_calibration
from labcal.ui.uploads import Upload

ACCREDITATION = {
    "en": "Calibration laboratory CAL 0000 of an invented accreditation body.",
    "pt-br": "Laboratório de calibração CAL 0000 de um organismo de acreditação fictício.",
}


def read(name: str) -> dict[str, Any]:
    return tomllib.loads((FIXTURES / "demo" / f"{name}.toml").read_text(encoding="utf-8"))


def days_ago(days: int) -> datetime.date:
    return timezone.localdate() - datetime.timedelta(days=days)


@dataclass
class Records:
    passwords: dict[str, str] = field(default_factory=dict)
    people: dict[str, User] = field(default_factory=dict)
    customers: dict[str, Customer] = field(default_factory=dict)
    instruments: dict[str, Instrument] = field(default_factory=dict)
    revisions: dict[str, Revision] = field(default_factory=dict)

    def enter(self) -> None:
        document = read("laboratory")
        self._found(document["laboratory"])
        for key, fields in document["customers"].items():
            self.customers[key] = Customer(**fields)
            accounts.save_customer(self.customers[key], by=self.people["admin"])
        for login, fields in document["people"].items():
            self._add_person(login, fields)
        for fields in document["scope"]:
            save_line(ScopeLine(**fields), by=self.people["quality"])
        for name in document["procedures"]:
            self._add_procedure(name)
        for name in document["also_in_portuguese"]:
            self._add_portuguese_copy(name)
        for code, fields in read("instruments").items():
            self._add_instrument(code, fields)

    def _found(self, profile: dict[str, str]) -> None:
        self.passwords["admin"] = accounts.new_password()
        admin = accounts.found_laboratory(name=profile["name"], username="admin", password=self.passwords["admin"])
        admin.name = "Adriana Melo"
        accounts.save_person(admin, by=admin)
        self.people["admin"] = admin
        laboratory = Laboratory.get()
        laboratory.address, laboratory.contact, laboratory.is_demonstration = (
            profile["address"],
            profile["contact"],
            True,
        )
        logo = Upload("logo.png", (FIXTURES / "demo" / "logo.png").read_bytes())
        accounts.save_laboratory(laboratory, logo=logo, by=admin)
        mark = Upload("mark.png", (FIXTURES / "demo" / "mark.png").read_bytes())
        sentences = {language: {"ACCREDITATION": text} for language, text in ACCREDITATION.items()}
        save_settings(CertificateSettings(sentences=sentences), mark=mark, by=admin)

    def _add_person(self, login: str, fields: dict[str, Any]) -> None:
        customer = self.customers.get(fields.pop("customer", ""))
        self.people[login] = User(username=login, customer=customer, **fields)
        self.passwords[login] = accounts.new_password()
        accounts.save_person(self.people[login], password=self.passwords[login], by=self.people["admin"])

    def _add_procedure(self, name: str) -> None:
        template, author = read_folder(FIXTURES / "demo" / "procedures" / name), self.people["technician"]
        revision = self.revisions[name] = procedures.create_procedure(template.code, template.definition, by=author)
        reviews = read("reviews")
        approve(revision, reviews["accepted"].get(name, {}), author=author, reviewer=self.people["quality"])
        if reviews["waiting"]["procedure"] == name:
            propose(revision, reviews["waiting"], author=author)

    def _add_portuguese_copy(self, name: str) -> None:
        """A certificate prints its procedure's own words, so a Brazilian customer's needs a procedure in Portuguese."""
        with translation.override("pt-br"):
            template = read_folder(FIXTURES / "demo" / "procedures" / name)
        author, reviewer = self.people["technician"], self.people["quality"]
        revision = procedures.create_procedure(f"{template.code}-PT", template.definition, by=author)
        approve(revision, read("reviews")["accepted"].get(f"{name}-pt", {}), author=author, reviewer=reviewer)
        self.revisions[f"{name}-pt"] = revision

    def _add_instrument(self, code: str, fields: dict[str, Any]) -> None:
        ranges, calibrations = fields.pop("ranges"), fields.pop("calibrations", [])
        owner = self.customers.get(fields.pop("owner", ""))
        instrument = self.instruments[code] = Instrument(code=code, owner=owner, is_standard="kind" in fields, **fields)
        save_instrument(instrument, [Range(**each) for each in ranges], by=self.people["technician"])
        for entry in calibrations:
            day, table = days_ago(entry.pop("days_ago")), entry.pop("table")
            rows = [
                Row(nominal=nominal, figure=figure, expanded=u, **table) for nominal, figure, u in entry.pop("rows")
            ]
            valid_until = day + relativedelta(months=instrument.interval_months or 12)
            calibration = Calibration(instrument=instrument, date=day, valid_until=valid_until, **entry)
            record_outside_calibration(calibration, rows, by=self.people["quality"])
