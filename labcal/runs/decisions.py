"""The decision rules that a laboratory can agree with a customer, by the names of ILAC-G8."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Decision(models.TextChoices):
    NONE = "none", _("No statement of conformity")
    PROCEDURE = "procedure", _("The procedure's decision rule")
    SIMPLE = "simple", _("Simple acceptance (no guard band)")
    ISO_14253 = "iso-14253", _("ISO 14253-1 (guard band 0.83 U)")
    ILAC_G8 = "ilac-g8", _("ILAC-G8:2009 (guard band U)")
    THREE_SIGMA = "three-sigma", _("Three sigma (guard band 1.5 U)")
    SIX_SIGMA = "six-sigma", _("Six sigma (guard band 3 U)")
    NON_BINARY = "non-binary", _("Non-binary, with conditional verdicts (guard band U)")


RULES: dict[str, dict[str, str | float]] = {
    Decision.SIMPLE: {"rule": "simple"},
    Decision.ISO_14253: {"rule": "guard-band", "guard": 0.83},
    Decision.ILAC_G8: {"rule": "guard-band", "guard": 1},
    Decision.THREE_SIGMA: {"rule": "guard-band", "guard": 1.5},
    Decision.SIX_SIGMA: {"rule": "guard-band", "guard": 3},
    Decision.NON_BINARY: {"rule": "non-binary", "guard": 1},
}
