from typing import Any

from django import template
from django.db.models import Model

from labcal.audit.models import Entry

register = template.Library()


@register.inclusion_tag("audit/history.html")
def history(record: Model) -> dict[str, Any]:
    return {"entries": Entry.objects.about(record).defer("before", "after").reverse()[:100]}
