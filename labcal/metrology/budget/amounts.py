"""Numbers that a budget may also write as text: sizes, values and limits."""

import math
from dataclasses import dataclass, field, replace

from labcal.language import message
from labcal.metrology.budget.table import ANY, NOT_NEGATIVE, POSITIVE, Bounds, Field, Table, no_effect
from labcal.metrology.refusal import Notice, quoted
from labcal.metrology.sizes import Basis, Owner, Term, parse_terms, resolve
from labcal.metrology.units import Scale, Unit, parse_label, parse_unit

ABSOLUTE_TEMPERATURE = 200  # kelvins; above it a figure is taken for a temperature rather than a difference


@dataclass
class Context:
    """What the parts of a budget share while it is being read."""

    labels: bool
    estimates: dict[str, tuple[float, Unit]] = field(default_factory=dict)
    referred_to: set[str] = field(default_factory=set)
    notices: list[Notice] = field(default_factory=list)

    def unit(self, field: Field) -> Unit:
        return parse_label(field.text()) if self.labels else parse_unit(field.text(), field.where)


class Amounts:
    """Reads the amounts of one input, output or fit into its unit."""

    def __init__(self, name: str, unit: Unit, context: Context) -> None:
        self.name = name
        self.owner = Owner(unit, inputs=context.estimates, labels=context.labels)
        self._context = context
        self._unused: dict[Basis, Field] = {}

    def read_scales(self, table: Table) -> None:
        if scale := table.get("range"):
            self.owner = replace(self.owner, range=self.size(scale, POSITIVE))
            self._unused[Basis.RANGE] = scale
        if step := table.get("step"):
            self.owner = replace(self.owner, step=self.size(step, POSITIVE))
            self._unused[Basis.STEP] = step

    def refer_to(self, estimate: float) -> None:
        self.owner = replace(self.owner, estimate=estimate)

    def size(self, field: Field, bounds: Bounds = ANY, sensitivity: Term | None = None) -> float:
        text = field.value if isinstance(field.value, str) else repr(field.number(bounds)).removesuffix(".0")
        for term in (*parse_terms(text, field.where, self.owner.unit), sensitivity):
            if term and isinstance(term.of, Basis):
                self._unused.pop(term.of, None)
                self._warn_of_namesake(term, field)
            elif term and isinstance(term.of, str):
                self._context.referred_to.add(term.of)
        return field.within(resolve(text, self.owner, field.where, sensitivity), bounds)

    def position(self, field: Field) -> float:
        """A value or a limit. Unlike a size, it changes its meaning with the zero of a temperature scale."""
        own = self.owner.unit.temperature_scale
        for term in self.terms(field) if own else ():
            scale = term.unit.temperature_scale if term.unit else None
            kelvins = abs(term.number) * (term.unit.factor if term.unit else 1)
            is_difference = scale is Scale.KELVIN and own is Scale.CELSIUS and kelvins <= ABSOLUTE_TEMPERATURE
            if scale not in (own, None) and not is_difference:
                text = message(
                    "%(key)s = %(value)s is taken into %(unit)s as a difference, with no offset. "
                    "If it is a temperature, write it in %(unit)s.",
                    key=field.where,
                    value=quoted(field.value),
                    unit=self.owner.unit,
                )
                self._context.notices.append(Notice("temperature-scale", text))
        return self.size(field)

    def check(self, field: Field) -> None:
        """Refuse now whatever is wrong with a size whose estimate comes only with the result."""
        said = len(self._context.notices)
        self.refer_to(1.0)
        self.size(field, NOT_NEGATIVE)
        del self._context.notices[said:]

    def terms(self, field: Field) -> tuple[Term, ...]:
        return parse_terms(field.value, field.where, self.owner.unit) if isinstance(field.value, str) else ()

    def finish(self) -> None:
        for basis, unused in self._unused.items():
            raise no_effect(unused, '"… % of range"' if basis is Basis.RANGE else '"… digits"')

    def _warn_of_namesake(self, term: Term, field: Field) -> None:
        namesake = self._context.estimates.get(term.word)
        own = self.owner.range if term.of is Basis.RANGE else self.owner.estimate
        if namesake and term.word != self.name and not math.isclose(namesake[0], own or 0, rel_tol=0.01):
            text = message(
                'In %(key)s, "of %(word)s" refers to %(name)s itself, not to the input named %(word)s. '
                "To refer to that input, give it another name.",
                key=field.where,
                word=term.word,
                name=self.name,
            )
            self._context.notices.append(Notice("ambiguous-size", text))
