from typing import Any

from django import template

from labcal.procedures.models import Revision
from labcal.runs.rehearsal import comparisons

register = template.Library()


@register.inclusion_tag("runs/_effect_on_u.html")
def effect_on_u(revision: Revision) -> dict[str, Any]:
    return {"revision": revision, "comparisons": list(comparisons(revision))}
