"""Posting a draft's forms as a browser would."""

from django.urls import reverse

from labcal.procedures import services


def shown(*forms):
    """What a browser would post if nothing were typed."""
    values = {field.html_name: field.value() for form in forms for field in form}
    return {name: value for name, value in values.items() if value is not None and value is not False}


def post_function(lab, revision, changes, index=0):
    client, address = lab.client(lab.technician), reverse("edit_function", args=[revision.pk, index])
    form = client.get(address).context["form"]
    page = client.post(address, shown(form, *form.sources) | changes)
    revision.reload()
    return page


def post_details(lab, revision, changes):
    client, address = lab.client(lab.technician), reverse("edit_revision", args=[revision.pk])
    form = client.get(address).context["form"]
    page = client.post(address, shown(form, form.rows.management_form, *form.rows) | changes)
    revision.reload()
    return page


def revised(lab, approved, definition):
    draft = services.revise(approved.procedure, by=lab.technician)
    services.edit_draft(draft, definition, by=lab.technician)
    return draft
