"""Nothing is stored about the set-up: each step is read from the records, however they were made."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from labcal.accounts.models import Laboratory, Role, User
from labcal.certificates.models import Certificate
from labcal.instruments.models import Instrument
from labcal.instruments.names import name_key
from labcal.instruments.services import KEEPERS
from labcal.procedures.models import Revision
from labcal.quality.guide.team import Team
from labcal.runs.models import Run
from labcal.traceability.models import Calibration
from labcal.traceability.services import RECORDERS


@dataclass(frozen=True)
class Task:
    """What a step lacks. Only `people` are offered its button, since anybody else would be refused."""

    advice: str
    button: str
    address: str
    people: list[User]


@dataclass(frozen=True)
class Step:
    number: int
    title: str
    task: Task | None
    """None once the step is done."""


def is_set_up() -> bool:
    return Certificate.objects.exists()


class Guide:
    def __init__(self) -> None:
        self.laboratory = Laboratory.get()
        self.team = Team(list(User.objects.filter(is_active=True, customer=None)), self.laboratory.one_person_mode)

    @cached_property
    def steps(self) -> list[Step]:
        tasks = {
            _("Laboratory"): self._laboratory(),
            _("People"): self._people(),
            _("First standard"): self._standard(),
            _("First procedure"): self._procedure(),
            _("First certificate"): self._certificate(),
        }
        return [Step(number, title, task) for number, (title, task) in enumerate(tasks.items(), start=1)]

    @property
    def current(self) -> Step | None:
        return next((step for step in self.steps if step.task), None)

    @cached_property
    def standards(self) -> list[Instrument]:
        return list(Instrument.objects.filter(is_standard=True, status=Instrument.Status.ACTIVE))

    @cached_property
    def certified(self) -> list[Instrument]:
        in_date = Q(valid_until=None) | Q(valid_until__gte=timezone.localdate())
        valid = Calibration.objects.filter(in_date, is_void=False, instrument__is_standard=True)
        keys = set(valid.values_list("instrument_id", flat=True))
        return [standard for standard in self.standards if standard.pk in keys]

    def lacking(self, kinds: list[str]) -> list[str]:
        held = {name_key(standard.kind) for standard in self.certified}
        return [kind for kind in kinds if name_key(kind) not in held]

    @cached_property
    def revision(self) -> Revision | None:
        """The procedure that is nearest to use."""
        states = [Revision.State.APPROVED, Revision.State.IN_REVIEW, Revision.State.DRAFT]
        return min(
            Revision.objects.filter(state__in=states).select_related("procedure"),
            key=lambda each: (bool(self.lacking(_kinds(each))), states.index(Revision.State(each.state)), -each.pk),
            default=None,
        )

    def _laboratory(self) -> Task | None:
        if self.laboratory.address:
            return None
        advice = _("Every certificate states the laboratory's name and address.")
        people = self.team.holding(Role.ADMINISTRATOR)
        return Task(advice, _("Describe the laboratory"), reverse("guide_laboratory"), people)

    def _people(self) -> Task | None:
        if not self.team.gaps():
            return None
        return self._staffing(_("Take every role yourself, or invite your colleagues."))

    def _staffing(self, advice: str) -> Task:
        return Task(advice, _("Say who does what"), reverse("guide_people"), self.team.holding(Role.ADMINISTRATOR))

    def _standard(self) -> Task | None:
        lacking = self.lacking(_kinds(self.revision)) if self.revision else []
        if not lacking and (self.certified or self.revision):
            return None
        people, kind = self.team.holding(*RECORDERS), lacking[0] if lacking else ""
        if standard := next((each for each in self.standards if name_key(kind) in ("", name_key(each.kind))), None):
            advice = _("%(standard)s has no valid certificate yet.") % {"standard": standard.code}
            return Task(advice, _("Record its certificate"), reverse("record_calibration", args=[standard.pk]), people)
        advice = _("Register a reference standard. Have its calibration certificate at hand.")
        if self.revision:
            advice = _("%(revision)s needs a standard of the kind “%(kind)s”.")
            advice %= {"revision": self.revision.reference, "kind": kind}
        return Task(advice, _("Add the standard"), f"{reverse('guide_standard')}?{urlencode({'kind': kind})}", people)

    def _procedure(self) -> Task | None:
        revision = self.revision
        if revision is None:
            advice = _("Copy a procedure from the library, and adapt it to your laboratory.")
            return Task(advice, _("Choose a procedure"), reverse("guide_procedure"), self.team.authors)
        if revision.state == Revision.State.APPROVED:
            return None
        names, authors = {"revision": revision.reference}, list(revision.authors.all())
        reviewers = self.team.approvers(Role.QUALITY, authors)
        if not reviewers:
            return self._staffing(_("%(revision)s needs a quality manager who had no hand in it.") % names)
        if revision.state == Revision.State.DRAFT:
            advice = _("Replace the example figures of %(revision)s with your own, then send it for review.") % names
            return Task(advice, _("Open the procedure"), revision.get_absolute_url(), self.team.authors)
        advice = _("%(revision)s waits for a quality manager's approval.") % names
        return Task(advice, _("Open the procedure"), revision.get_absolute_url(), reviewers)

    def _certificate(self) -> Task | None:
        if is_set_up():
            return None
        technicians = self.team.technicians
        if run := Run.objects.filter(state=Run.State.SUBMITTED).first():
            if signatories := self.team.approvers(Role.SIGNATORY, list(run.contributors.all())):
                advice = _("The run waits for a signatory, whose approval issues the certificate.")
                return Task(advice, _("Open the run"), run.get_absolute_url(), signatories)
            return self._staffing(_("A certificate needs a signatory with a job title, other than its technician."))
        if run := Run.objects.filter(state__in=[Run.State.DRAFT, Run.State.RETURNED]).first():
            advice = _("Enter the readings, evaluate them and submit the run.")
            return Task(advice, _("Open the run"), run.get_absolute_url(), technicians)
        ready = Instrument.objects.filter(is_standard=False, status=Instrument.Status.ACTIVE, ranges__isnull=False)
        match list(ready.distinct()[:2]):
            case []:
                advice = _("Register the instrument to calibrate, with its range, or import your register.")
                return Task(advice, _("Add the instrument"), reverse("new_instrument"), self.team.holding(*KEEPERS))
            case [only]:
                advice = _("%(instrument)s is ready to be calibrated.") % {"instrument": only.code}
                return Task(advice, _("Calibrate it"), reverse("start_run", args=[only.pk]), technicians)
            case _:
                advice = _("Open the instrument to calibrate, and start a run.")
                return Task(advice, _("Choose the instrument"), reverse("instruments"), technicians)


def _kinds(revision: Revision) -> list[str]:
    return [need.kind for need in revision.definition.standards.values()]
