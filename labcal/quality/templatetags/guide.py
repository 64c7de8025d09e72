from typing import Any

from django import template

from labcal.accounts.models import STAFF, User
from labcal.quality.guide.steps import Guide, is_set_up

register = template.Library()


@register.inclusion_tag("quality/guide/_next.html", takes_context=True)
def next_setup_step(context: template.Context) -> dict[str, Any]:
    """On every page of the staff, until the first certificate."""
    user = context.get("user")
    if not (isinstance(user, User) and user.has_role(*STAFF)) or "guide" in context or is_set_up():
        return {}
    guide = Guide()
    return {"step": guide.current, "count": len(guide.steps), "user": user, "request": context["request"]}
