from django.apps import AppConfig

from labcal.audit.guards import drop_guards, install_guards
from labcal.audit.schema import around_migrations


class AuditConfig(AppConfig):
    name = "labcal.audit"

    def ready(self) -> None:
        around_migrations(self, drop_guards, install_guards)
