from django.apps import AppConfig
from django.db.models.signals import post_save

from labcal.audit.schema import around_migrations


class QualityConfig(AppConfig):
    name = "labcal.quality"

    def ready(self) -> None:
        from labcal.quality.due import refresh_due_date
        from labcal.quality.recall.services import mark_if_recalled, propose_on_failure, propose_on_voiding
        from labcal.traceability.signals import calibration_recorded, calibration_voided
        from labcal.ui.lists.copies import start_copying, stop_copying
        from labcal.ui.substrings import build_index, drop_index

        calibration_recorded.connect(propose_on_failure)
        calibration_recorded.connect(mark_if_recalled)
        calibration_voided.connect(propose_on_voiding)
        for model in ("traceability.Calibration", "certificates.Certificate"):
            post_save.connect(refresh_due_date, model)
        # `ui` has no models, so no migration signals it.
        around_migrations(self, stop_copying, start_copying)
        around_migrations(self, drop_index, build_index)
