from typing import Any, TypeVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labcal.audit.models import StoredFile
from labcal.ui.fields import DocumentField
from labcal.ui.keys import KeyField


class Role(models.TextChoices):
    TECHNICIAN = "technician", _("Technician")
    QUALITY = "quality", _("Quality manager")
    SIGNATORY = "signatory", _("Signatory")
    ADMINISTRATOR = "administrator", _("Administrator")
    CUSTOMER = "customer", _("Customer")


STAFF = (Role.TECHNICIAN, Role.QUALITY, Role.SIGNATORY, Role.ADMINISTRATOR)


class Laboratory(models.Model):
    """The one laboratory of this installation."""

    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), blank=True, max_length=500)
    contact = models.CharField(_("telephone and e-mail"), max_length=200, blank=True)
    url = models.CharField(
        _("address of this site"),
        max_length=200,
        default="http://127.0.0.1:8000",
        validators=[
            RegexValidator(r"^https?://[\w.:\[\]-]+/?\Z", _("Write it as https://lab.example.com, with no path."))
        ],
        help_text=_("As customers reach it. QR codes and e-mails lead here."),
    )
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    language = models.CharField(
        _("language"),
        max_length=10,
        choices=settings.LANGUAGES,
        default="en",
        help_text=_("Of the certificates of the laboratory's own instruments."),
    )
    one_person_mode = models.BooleanField(
        _("one-person mode"),
        default=False,
        help_text=_("Lets people approve their own work. The audit trail records each time that they do."),
    )
    is_demonstration = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    def url_of(self, path: str) -> str:
        return self.url.rstrip("/") + path

    @classmethod
    def get(cls) -> "Laboratory":
        return cls.objects.get()


Record = TypeVar("Record", bound=models.Model)


class RestrictedQuerySet(models.QuerySet[Record]):
    """`restrict(user)` keeps what that user may see: all for the staff, and nothing unless `of_customer` says so."""

    def restrict(self, user: "User | AnonymousUser") -> Any:
        if not isinstance(user, User):
            return self.none()
        if user.has_role(*STAFF):
            return self.all()
        return self.of_customer(user.customer_id) if user.customer_id else self.none()

    def of_customer(self, customer_id: int) -> Any:
        return self.none()


class CustomerQuerySet(RestrictedQuerySet["Customer"]):
    def of_customer(self, customer_id: int) -> "CustomerQuerySet":
        return self.filter(pk=customer_id)


class Customer(models.Model):
    name = models.CharField(_("name"), max_length=200, unique=True)
    address = models.TextField(_("address"), blank=True, max_length=500)
    contact = models.CharField(_("contact person"), max_length=200, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    phone = models.CharField(_("telephone"), max_length=50, blank=True)
    language = models.CharField(_("language of certificates"), max_length=10, choices=settings.LANGUAGES, default="en")
    name_key = KeyField(source="name")

    objects = CustomerQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        verbose_name = _("customer")
        indexes = [models.Index(fields=["name_key", "id"], name="customers_by_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("customer", args=[self.pk])

    @property
    def contact_line(self) -> str:
        return " · ".join(filter(None, [self.contact, self.email, self.phone]))


class User(AbstractBaseUser):
    username = models.CharField(_("login"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("name"), max_length=200)
    function = models.CharField(
        _("job title"), max_length=200, blank=True, help_text=_("Printed under a signatory's name on certificates.")
    )
    email = models.EmailField(_("e-mail"), blank=True)
    language = models.CharField(
        _("language"),
        max_length=10,
        choices=settings.LANGUAGES,
        blank=True,
        help_text=_("Of their e-mails. Left empty, it is their customer's, or the laboratory's."),
    )
    roles = DocumentField(_("roles"), default=list)
    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="users",
        verbose_name=_("customer"),
        help_text=_("Only for the role Customer."),
    )
    is_active = models.BooleanField(_("may log in"), default=True)
    name_key = KeyField(source="name")

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ["name"]
        verbose_name = _("person")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        super().clean()
        if Role.CUSTOMER in self.roles and len(self.roles) > 1:
            raise ValidationError(_("A customer cannot also have a role in the laboratory. Make two logins."))
        if (Role.CUSTOMER in self.roles) != (self.customer_id is not None):
            raise ValidationError(_("Choose a customer for the role Customer, and for no other role."))

    def has_role(self, *roles: Role) -> bool:
        return self.is_active and any(role in self.roles for role in roles)

    @property
    def role_names(self) -> str:
        return ", ".join(str(Role(role).label) for role in self.roles)

    @property
    def works_as(self) -> dict[str, bool]:
        """For templates: `user.works_as.technician`, or `user.works_as.staff`."""
        return {"staff": self.has_role(*STAFF), **{role.value: self.has_role(role) for role in Role}}


class Token(models.Model):
    """Lets a program use the API as one person. Only its hash is kept, so a copy of the database gives none away."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100, blank=True)
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    is_revoked = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.user}: {self.created_at}"


class Attempt(models.Model):
    """A password or a code that was wrong, or is being checked (`labcal.accounts.attempts`)."""

    login = models.CharField(max_length=64, db_index=True)
    """Hashed, since people type their password into the wrong box."""
    source = models.CharField(max_length=100, db_index=True)
    is_stranger = models.BooleanField()
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return f"{self.source}: {self.at}"


class SecondFactor(models.Model):
    """A person's authenticator app (`labcal.accounts.totp`)."""

    user = models.OneToOneField(User, models.PROTECT, related_name="second_factor")
    secret = models.CharField(max_length=64)
    last_step = models.BigIntegerField()
    recovery_hashes = DocumentField(default=list)

    def __str__(self) -> str:
        return str(self.user)


class Demand(models.Model):
    """Monte Carlo work that a person asked for lately (`labcal.jobs.quota`)."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    trials = models.PositiveBigIntegerField()
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.user}: {self.trials}"


class Reply(models.Model):
    """What the API answered to a request with an `Idempotency-Key`. Like a session it is no record, and it expires."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    """Of the request, without any password in it."""
    status = models.PositiveSmallIntegerField()
    body = models.TextField()
    at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_reply_a_key")]

    def __str__(self) -> str:
        return self.key
