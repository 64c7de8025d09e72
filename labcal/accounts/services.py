import io
import secrets

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from PIL import Image

from labcal.accounts.access import require_role
from labcal.accounts.attempts import forget_attempts
from labcal.accounts.models import STAFF, Customer, Laboratory, Role, User
from labcal.audit.services import log, save, service, store_file
from labcal.ui.uploads import Upload

LARGEST_LOGO_SIDE = 1200


def new_password() -> str:
    """Three groups of four, without the characters that are mistaken for each other."""
    return "-".join("".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(4)) for _ in range(3))


@service
def found_laboratory(*, name: str, username: str, password: str, language: str = "") -> User:
    """The first records of an installation. Returns its administrator."""
    if Laboratory.objects.exists():
        raise ValidationError(_("This installation already has a laboratory."))
    laboratory = Laboratory(name=name, language=language or settings.LANGUAGE_CODE)
    laboratory.url = settings.LABCAL_URL or laboratory.url
    save(laboratory, by=None)
    administrator = User(username=username, name=username, language=language, roles=[Role.ADMINISTRATOR])
    administrator.set_password(password)
    save(administrator, by=None)
    return administrator


@service
def save_laboratory(laboratory: Laboratory, *, logo: Upload | None = None, by: User) -> None:
    require_role(by, Role.ADMINISTRATOR)
    if logo:
        laboratory.logo = store_file("logo.png", as_png(logo, "new_logo"), by=by)
    save(laboratory, by=by)


def as_png(picture: Upload, field: str) -> bytes:
    """Drawn again, so that nothing but pixels reaches a certificate."""
    png = io.BytesIO()
    try:
        with Image.open(io.BytesIO(picture.content), formats=["PNG", "JPEG"]) as image:
            image.thumbnail((LARGEST_LOGO_SIDE, LARGEST_LOGO_SIDE))
            image.convert("RGBA").save(png, "PNG")
    except (OSError, Image.DecompressionBombError) as problem:
        raise ValidationError(
            {field: _("%(name)s cannot be read as a picture. Use a PNG or JPEG file.") % {"name": picture.name}}
        ) from problem
    return png.getvalue()


@service
def save_customer(customer: Customer, *, by: User) -> None:
    require_role(by, *STAFF)
    save(customer, by=by)


@service
def save_person(person: User, *, password: str = "", by: User) -> None:
    # Read afresh, or two administrators could each take the other's role at once and leave none.
    require_role(User.objects.get(pk=by.pk), Role.ADMINISTRATOR)
    if person.pk == by.pk and not person.has_role(Role.ADMINISTRATOR):
        raise ValidationError(_("You cannot take away your own access. Ask another administrator."))
    resets_password = bool(password and person.pk)
    if password:
        validate_password(password, person)
        person.set_password(password)
    save(person, by=by)
    if resets_password:
        log(person, gettext_noop("Password reset"), by=by)


@service
def change_own_password(password: str, *, by: User) -> None:
    validate_password(password, by)
    by.set_password(password)
    by.save(update_fields=["password"])
    log(by, gettext_noop("Password changed"), by=by)


@service
def recover_login(person: User) -> str:
    """For the command line, whose operator holds the whole installation. Returns the new password."""
    password = new_password()
    person.is_active = True
    person.set_password(password)
    save(person, gettext_noop("Password reset from the command line"), by=None)
    forget_attempts(person.username)
    return password
