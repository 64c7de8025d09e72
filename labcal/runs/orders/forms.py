"""The desk's forms. Customers and instruments are typed or scanned: there may be too many for a box of choices."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import Customer
from labcal.instruments.models import Instrument
from labcal.instruments.owners import LEAVE_EMPTY, NO_SUCH_CUSTOMER, customer_named
from labcal.runs.orders.labels import token_in
from labcal.runs.orders.models import Item, WorkOrder
from labcal.runs.orders.services import AGREED
from labcal.ui.forms import DateInput, WithRows
from labcal.ui.keys import key_of

MOST_ITEMS = 200
IDENTITY = ("description", "maker", "model", "serial")


def _suggest(field: forms.Field, kind: str) -> None:
    field.widget.attrs.update({"list": kind, "autocomplete": "off", "data-suggest": reverse(f"suggest_{kind}")})


class ItemForm(forms.ModelForm[Item]):
    class Meta:
        model = Item
        fields = AGREED


class ReceivedForm(ItemForm):
    """One instrument. With a description, a code that is not known is registered along with the order."""

    code = forms.CharField(label=_("Code, serial number or label"), max_length=300)
    description = forms.CharField(label=_("Description"), max_length=200, required=False)
    maker = forms.CharField(label=_("Maker"), max_length=100, required=False)
    model = forms.CharField(label=_("Model"), max_length=100, required=False)
    serial = forms.CharField(label=_("Serial number"), max_length=100, required=False)

    def __init__(self, *args: Any, owner: Customer | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.owner, self.is_unknown = owner, False
        _suggest(self.fields["code"], "instruments")
        for field in self.fields.values():
            field.help_text = ""

    def receipt_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("code", *AGREED)]

    def identity_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in IDENTITY]

    @property
    def is_registering(self) -> bool:
        return self.is_unknown or any(each.value() for each in self.identity_fields())

    def clean(self) -> None:
        super().clean()
        if code := self.cleaned_data.get("code"):
            try:
                self.instance.instrument = (
                    self._new(code) if self.cleaned_data.get("description") else self._known(code)
                )
            except ValidationError as refusal:
                self.add_error("code", refusal.messages[0])

    def _new(self, code: str) -> Instrument:
        if Instrument.objects.filter(owner=self.owner, code_key=key_of(code)).exists():
            raise ValidationError(
                gettext("This code is already registered. Clear the description, or use another code.")
            )
        instrument = Instrument(
            owner=self.owner, code=code, **{name: self.cleaned_data.get(name, "") for name in IDENTITY}
        )
        instrument.full_clean()
        return instrument

    def _known(self, typed: str) -> Instrument:
        own, key = Instrument.objects.filter(owner=self.owner).order_by(), key_of(typed)
        ways = [{"code": typed}, {"code_key": key}, {"serial_key": key}] if key else []
        if token := token_in(typed):
            ways = [{"runs__certificate__token": token}]
        for way in ways:
            if found := list(own.filter(**way).distinct()[:2]):
                if len(found) > 1:
                    raise ValidationError(gettext("Several instruments match this. Type the code exactly."))
                return found[0]
        self.is_unknown = True
        raise ValidationError(
            gettext("This owner has no such instrument. Check the code, or describe it below to register it.")
        )


ReceivedForms = forms.formset_factory(
    ReceivedForm, extra=3, can_delete=True, max_num=MOST_ITEMS, absolute_max=MOST_ITEMS + 1, validate_max=True
)


class OrderForm(WithRows, forms.ModelForm[WorkOrder]):
    customer_name = forms.CharField(label=_("Customer"), max_length=200, required=False, help_text=LEAVE_EMPTY)

    field_order = ["customer_name"]

    class Meta:
        model = WorkOrder
        fields = ["received_on", "reference"]
        widgets = {"received_on": DateInput}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        _suggest(self.fields["customer_name"], "customers")
        if self.instance.pk:
            self.fields["customer_name"].disabled = True
            self.initial["customer_name"] = self.instance.customer.name if self.instance.customer else ""
        elif name := self.data.get("customer_name", "").strip():
            self.instance.customer = customer_named(name)
        self.rows = ReceivedForms(self.data if self.is_bound else None, form_kwargs={"owner": self.instance.customer})

    def clean_customer_name(self) -> str:
        name: str = self.cleaned_data["customer_name"]
        if name and self.instance.customer is None:
            raise ValidationError(NO_SUCH_CUSTOMER)
        return name

    def is_valid(self) -> bool:
        if self.is_bound and self.has_error("customer_name"):
            # Without their owner, every instrument would be called unknown.
            for row in self.rows:
                row.errors.clear()
                row.is_unknown = False
            return False
        return super().is_valid() and self._are_distinct()

    def _are_distinct(self) -> bool:
        seen: set[object] = set()
        for row in self.rows:
            if row.has_changed() and row not in self.rows.deleted_forms:
                identity = row.instance.instrument.pk or key_of(row.instance.instrument.code)
                if identity in seen:
                    row.add_error("code", gettext("This instrument is already in a row above."))
                    return False
                seen.add(identity)
        return True


class DeliveryForm(forms.Form):
    items = forms.TypedMultipleChoiceField(coerce=int, required=False)
    to = forms.CharField(label=_("Delivered to"), max_length=200, help_text=_("A person or a carrier."))
    on = forms.DateField(label=_("Delivered on"), initial=timezone.localdate, widget=DateInput)
    note = forms.CharField(
        label=_("Note"), max_length=300, required=False, help_text=_("Needed for one that goes back uncalibrated.")
    )

    def __init__(self, *args: Any, items: list[Item], **options: Any) -> None:
        super().__init__(*args, **options)
        field = self.fields["items"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(each.pk, str(each)) for each in items]

    def ticked(self) -> list[str]:
        return [str(each) for each in self["items"].value() or ()]
