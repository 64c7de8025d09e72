from django import template
from django.db.models import Model
from django.urls import reverse

register = template.Library()


@register.inclusion_tag("audit/history.html")
def history(record: Model) -> dict[str, str]:
    """It costs the page no query. The record's kind needs a row in `labcal.site.history.KINDS`."""
    return {"address": reverse("record_history", args=[record._meta.label_lower, record.pk]) if record.pk else ""}
