from collections.abc import Iterator
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import RestrictedQuerySet
from labcal.instruments.models import range_text
from labcal.instruments.names import name_key
from labcal.instruments.units import convert, interchangeable
from labcal.procedures.scope.capability import capability
from labcal.ui.fields import DecimalText
from labcal.ui.figures import figure, quantity


class ScopeQuerySet(RestrictedQuerySet["ScopeLine"]):
    def in_force(self) -> "ScopeQuerySet":
        return self.filter(is_removed=False)


class ScopeLine(models.Model):
    """One line of the accredited scope."""

    quantity = models.CharField(
        _("quantity"), max_length=100, help_text=_("As the procedures name their function, such as “DC voltage”.")
    )
    unit = models.CharField(_("unit"), max_length=30)
    lower = DecimalText(_("from"))
    upper = DecimalText(_("to"), help_text=_("For a single value, the same."))
    includes_lower = models.BooleanField(_("the lower end is included"), default=True)
    includes_upper = models.BooleanField(_("the upper end is included"), default=True)
    either_sign = models.BooleanField(_("negative values of the same size are included"), default=False)
    cmc = models.CharField(
        "CMC",
        max_length=200,
        help_text=_(
            "A size: “0.071 mg”, “0.5 %” or “0.01 V + 0.005 %”. A formula of the measured value, in this line's "
            "unit: “(0.6 + L/200) µm”. Or a span: “0.1 °C to 0.9 °C”."
        ),
    )
    is_removed = models.BooleanField(default=False)

    objects = ScopeQuerySet.as_manager()

    class Meta:
        ordering = ["quantity", "pk"]

    def __str__(self) -> str:
        if self.includes_lower and self.includes_upper:
            text = range_text(self.lower, self.upper, self.unit)
        else:
            text = gettext("%(lower)s to %(upper)s") % {
                "lower": ("" if self.includes_lower else "> ") + figure(self.lower),
                "upper": ("" if self.includes_upper else "< ") + quantity(self.upper, self.unit),
            }
        return f"±({text})" if self.either_sign else text

    def get_absolute_url(self) -> str:
        return reverse("scope")

    def clean(self) -> None:
        if not (self.lower and self.upper and self.unit and self.cmc):
            return
        lower, upper = self.ends
        if lower > upper or (lower == upper and not (self.includes_lower and self.includes_upper)):
            raise ValidationError({"upper": _("This range holds no value.")})
        if self.either_sign and lower < 0:
            raise ValidationError({"lower": _("A line for either sign starts at zero or above.")})
        try:
            sizes = [self.cmc_at(lower + (upper - lower) * step / 4, self.unit) for step in range(5)]
        except ValidationError as refusal:
            raise ValidationError({"cmc": refusal.messages}) from refusal
        if min(sizes) < 0 or max(sizes) == 0:
            raise ValidationError({"cmc": _("A CMC is greater than zero.")})

    @property
    def ends(self) -> tuple[Decimal, Decimal]:
        return Decimal(self.lower), Decimal(self.upper)

    def is_of(self, quantity: str, unit: str) -> bool:
        return name_key(self.quantity) == name_key(quantity) and interchangeable(unit, self.unit)

    def _own(self, value: Decimal, unit: str) -> Decimal:
        return convert(abs(value) if self.either_sign else value, unit, self.unit)

    def holds(self, value: Decimal, unit: str) -> bool:
        own, (lower, upper) = self._own(value, unit), self.ends
        return lower < own < upper or (own == lower and self.includes_lower) or (own == upper and self.includes_upper)

    def cmc_at(self, value: Decimal, unit: str) -> float:
        """In the line's unit."""
        return capability(self.cmc.strip(), self._own(value, unit), self.ends, self.unit)

    def overlaps(self, other: "ScopeLine") -> bool:
        """Two ranges that share a value share one of their ends, or the middle between two neighbouring ends."""
        if not other.is_of(self.quantity, self.unit):
            return False
        ends = sorted({*self._signed_ends(self.unit), *other._signed_ends(self.unit)})
        middles = [(ends[index] + end) / 2 for index, end in enumerate(ends[1:])]
        return any(self.holds(value, self.unit) and other.holds(value, self.unit) for value in ends + middles)

    def _signed_ends(self, unit: str) -> Iterator[Decimal]:
        return (sign * convert(end, self.unit, unit) for end in self.ends for sign in (1, -1))
