from django.apps import AppConfig


class QualityConfig(AppConfig):
    name = "labcal.quality"

    def ready(self) -> None:
        from labcal.quality.recall.services import mark_if_recalled, propose_on_failure, propose_on_voiding
        from labcal.traceability.signals import calibration_recorded, calibration_voided

        calibration_recorded.connect(propose_on_failure)
        calibration_recorded.connect(mark_if_recalled)
        calibration_voided.connect(propose_on_voiding)
