from django import template

from labcal.mail.models import Message

register = template.Library()


@register.inclusion_tag("mail/_failed.html")
def failed_mail() -> dict[str, int]:
    return {"count": Message.objects.failed().count()}
