from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.mail import services
from labcal.mail.delivery import uses_server
from labcal.mail.models import Message
from labcal.ui.views import page_of, refusals_as_messages


@allow(*STAFF)
def outbox(request: Request) -> HttpResponse:
    found, only_failed = Message.objects.restrict(request.user).select_related("job"), "failed" in request.GET
    page = page_of(request, found.failed() if only_failed else found)
    return render(request, "mail/outbox.html", {"page": page, "only_failed": only_failed, "uses_server": uses_server()})


@allow(*STAFF)
@require_POST
def send_again(request: Request, pk: int) -> HttpResponse:
    message = get_object_or_404(Message.objects.restrict(request.user), pk=pk)
    with refusals_as_messages(request):
        services.send_again(message, by=request.user)
        messages.success(request, _("The message to %(address)s is being sent again.") % {"address": message.address})
    return redirect("outbox")
