from django.db import models
from django.utils.translation import gettext_lazy as _


class Verdict(models.TextChoices):
    """From best to worst."""

    PASS = "pass", _("Pass")
    CONDITIONAL_PASS = "conditional-pass", _("Conditional pass")
    CONDITIONAL_FAIL = "conditional-fail", _("Conditional fail")
    FAIL = "fail", _("Fail")
