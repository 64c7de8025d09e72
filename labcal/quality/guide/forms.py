from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labcal.accounts.forms import LaboratoryForm, PersonForm
from labcal.accounts.models import STAFF, Role
from labcal.instruments.forms import InstrumentForm
from labcal.procedures.library import library

ALONE, TEAM = "alone", "team"


class ProfileForm(LaboratoryForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        del self.fields["one_person_mode"]
        self.fields["address"].required = True


class OwnPartForm(PersonForm):
    way = forms.ChoiceField(
        label=_("Who works here?"),
        widget=forms.RadioSelect,
        choices=[
            (ALONE, _("I work alone: give me every role, and let me approve my own work")),
            (TEAM, _("We are a team: one person does the work and another approves it")),
        ],
        help_text=_("Working alone switches on one-person mode. The audit trail marks each approval of your own work."),
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        del self.fields["username"], self.fields["language"]
        self.fields["roles"].label = _("Your roles, in a team")
        self.fields["roles"].required = False

    def clean(self) -> None:
        typed = self.cleaned_data
        chosen = {*typed.get("roles", ()), Role.ADMINISTRATOR}
        typed["roles"] = [role.value for role in STAFF if role in chosen or typed.get("way") == ALONE]
        super().clean()


class StandardForm(InstrumentForm):
    """Its kind is chosen among those that procedures ask for, so that it cannot be misspelt."""

    def __init__(self, *args: Any, wanted: str, **options: Any) -> None:
        super().__init__(*args, initial={"kind": wanted}, **options)
        del self.fields["owner"], self.fields["is_standard"]
        self.instance.is_standard = True
        served: dict[str, list[str]] = {}
        for template in library().values():
            for need in template.definition.standards.values():
                served.setdefault(need.kind, []).append(template.definition.title)
        choices = {kind: f"{kind} · {'; '.join(titles)}" for kind, titles in sorted(served.items())}
        self.fields["kind"] = forms.ChoiceField(
            label=_("Kind of standard"),
            choices=list({"": "", wanted: wanted, **choices}.items()),
            help_text=_("Each kind is shown with the library's procedures that need it."),
        )
        self.fields["lookup"].help_text = _(
            "Gauge blocks and weights usually combine as a set. Thermometers and gauges are usually interpolated."
        )
        self.order_fields(["kind", "lookup"])
