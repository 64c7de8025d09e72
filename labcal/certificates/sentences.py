"""The standard sentences of a certificate, each of which a laboratory may put in its own words."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum

from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from labcal.certificates.models import CertificateSettings

_BLANK = re.compile(r"\{(\w*)\}")


class Sentence(Enum):
    """A label and labcal's wording. Settings store a laboratory's wording under the member's name."""

    ACCREDITATION = _("Accreditation"), ""
    TERMS = (
        _("Terms of use"),
        _(
            "The results concern only the item described here, at the time and in the conditions of its calibration. "
            "This certificate may be reproduced only in full."
        ),
    )
    FOOT = _("Foot of every page"), _("It may be reproduced only in full.")
    TRACEABILITY = (
        _("Traceability"),
        _("The results are traceable to the International System of Units (SI) through these standards."),
    )
    OUTSIDE = _("Results outside the scope"), _("Outside the laboratory's accredited scope.")
    RAISED = (
        _("Uncertainty raised to the CMC"),
        _("U is raised to the laboratory's CMC, the least uncertainty that it may state."),
    )
    NOT_ADJUSTED = _("No adjustment"), _("The item was not adjusted.")
    ADJUSTED = _("Adjustment"), _("The item was adjusted. Results are given as found and as left.")
    DUE = _("Agreed due date"), _("%(date)s, as agreed with the customer")
    REPLACES = _("Replacement"), _("This certificate replaces certificate %(number)s, issued on %(date)s.")
    FIXED_K = (
        _("Uncertainty with a fixed coverage factor"),
        _(
            "U is the combined standard uncertainty (JCGM 100:2008) times the coverage factor k = %(k)s, which for a "
            "normal distribution gives a coverage probability of %(probability)s %%."
        ),
    )
    NORMAL = (
        _("Uncertainty from the normal distribution"),
        _(
            "Where the effective degrees of freedom are infinite, U is the combined standard uncertainty "
            "(JCGM 100:2008) times the coverage factor k = %(k)s of a normal distribution, for a coverage "
            "probability of %(probability)s %%."
        ),
    )
    STUDENT = (
        _("Uncertainty from Student's t"),
        _(
            "Where the effective degrees of freedom are finite, U is the combined standard uncertainty "
            "(JCGM 100:2008) times the coverage factor k of Student's t distribution with those degrees of "
            "freedom, for a coverage probability of %(probability)s %%."
        ),
    )
    MONTE_CARLO = (
        _("Uncertainty from Monte Carlo"),
        _(
            "For results marked MC, U is half the length of the %(kind)s interval for a coverage probability "
            "of %(probability)s %%, from a Monte Carlo propagation of the distributions (JCGM 101:2008). Their k "
            "and degrees of freedom are for comparison only: k is U divided by the first-order standard "
            "uncertainty, and does not follow from the degrees of freedom."
        ),
    )
    INTERVAL = (
        _("Coverage interval"),
        _(
            "Where a coverage interval is given in place of U, it is the %(kind)s interval for a coverage "
            "probability of %(probability)s %%, from a Monte Carlo propagation of the distributions "
            "(JCGM 101:2008). It is not symmetric about the result."
        ),
    )
    SPECIFICATION = _("Specification"), _("Specification: %(specification)s.")
    RULE = _("Decision rule"), _("Decision rule: %(rule)s.")
    RISK = _("Risk"), _("Largest risk that an accepted result is in truth out of tolerance: %(risk)s %%.")
    SIMPLE = (
        _("Simple acceptance"),
        _("simple acceptance (ILAC-G8): a result passes when it lies within the tolerance, with no guard band"),
    )
    GUARD_BAND = (
        _("Guard band"),
        _("guarded acceptance (ILAC-G8): a result passes when it lies within the tolerance reduced by %(band)s"),
    )
    NON_BINARY = (
        _("Guard band, with conditional verdicts"),
        _(
            "non-binary, with a guard band of %(band)s (ILAC-G8): a result nearer than that to a limit passes or "
            "fails conditionally"
        ),
    )
    RSS = (
        _("Root sum of squares"),
        _("a result passes when it lies within √(T² − U²) of the centre of the tolerance, of half-width T"),
    )
    DOBBERT = (
        _("Dobbert's guard band"),
        _("Dobbert's managed guard band, which keeps the global risk of false acceptance under 2 %%"),
    )
    SPECIFIC_RISK = (
        _("Specific risk"),
        _("a result passes when its probability of nonconformity is at most %(risk)s %% (JCGM 106)"),
    )
    GLOBAL_RISK = (
        _("Global risk"),
        _("a guard band that keeps the global risk of false acceptance at most %(risk)s %% (JCGM 106)"),
    )
    END = _("Mark of the end"), _("End of certificate")

    def __init__(self, label: StrOrPromise, text: StrOrPromise) -> None:
        self.label, self._text = label, text

    @property
    def blanks(self) -> list[str]:
        return re.findall(r"%\((\w+)\)s", str(self._text))

    @property
    def standard(self) -> str:
        """In the active language, with each blank as a laboratory writes it: {k}."""
        return str(self._text) % {name: f"{{{name}}}" for name in self.blanks}

    def faults(self, text: str) -> Iterator[str]:
        """A figure typed in place of its blank would be wrong on some certificate, so every blank must stay."""
        used = _BLANK.findall(text)
        for name in dict.fromkeys([*used, *self.blanks]):
            blank = {"blank": f"{{{name}}}"}
            if name not in self.blanks:
                yield gettext("labcal has nothing to put in place of %(blank)s here. Remove it.") % blank
            elif name not in used:
                yield gettext("Keep %(blank)s in the sentence: labcal fills it in for each certificate.") % blank


@dataclass(frozen=True)
class Wording:
    """A laboratory's sentences in the active language."""

    own: Mapping[str, str]

    @classmethod
    def of(cls, settings: CertificateSettings | None = None) -> "Wording":
        return cls((settings or CertificateSettings.get()).sentences.get(get_language(), {}))

    def text(self, sentence: Sentence) -> str:
        return self.own.get(sentence.name) or sentence.standard

    def say(self, sentence: Sentence, **values: str) -> str:
        return _BLANK.sub(lambda blank: values[blank[1]], self.text(sentence))

    def without_blanks(self) -> dict[str, str]:
        return {each.name.lower(): self.text(each) for each in Sentence if not each.blanks}
