"""The certificate's template: labcal's, or the laboratory's own from LABCAL_HOME."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.template import TemplateDoesNotExist, engines
from django.template.loader import render_to_string
from django.utils.html import escape
from django.utils.translation import gettext as _

TEMPLATE = "certificates/certificate.html"


def override_path() -> Path:
    return Path(settings.LABCAL_HOME, "templates", TEMPLATE)


def certificate_html(content: dict[str, Any]) -> str:
    """The override is read each time and is on no search path: it can extend labcal's, and replaces nothing else."""
    if not override_path().exists():
        return render_to_string(TEMPLATE, content)
    try:
        html = engines["django"].from_string(override_path().read_text("utf-8-sig")).render(content)
    except UnicodeDecodeError as fault:
        raise _broken(_("it is not saved as UTF-8")) from fault
    except TemplateDoesNotExist as fault:
        raise _broken(_("it asks for the template %(name)s, which does not exist") % {"name": fault}) from fault
    except Exception as fault:  # A template's tags and filters can raise anything.
        raise _broken(str(fault).rstrip(".")) from fault
    if escape(content["certificate"].number) not in html:
        raise _broken(_("it does not print the certificate's number"))
    return str(html)


def _broken(cause: str) -> ValidationError:
    return ValidationError(
        _("The laboratory's template %(path)s cannot be used: %(cause)s. Mend it, or remove it to use labcal's own.")
        % {"path": override_path(), "cause": cause}
    )
