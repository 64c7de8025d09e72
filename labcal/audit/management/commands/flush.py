from typing import Any

from django.core.management.commands import flush

from labcal.audit.guards import drop_guards, install_guards


class Command(flush.Command):
    """Django's own, by which tests empty their database. The guards would refuse it."""

    def handle(self, **options: Any) -> None:
        drop_guards()
        try:
            super().handle(**options)
        finally:
            install_guards()
