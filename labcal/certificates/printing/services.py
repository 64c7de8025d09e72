from labcal.accounts.access import require_role
from labcal.accounts.models import Laboratory, Role, User
from labcal.accounts.services import as_png
from labcal.audit.services import save, service, store_file
from labcal.certificates.models import CertificateSettings
from labcal.certificates.numbering import check_pattern
from labcal.ui.uploads import Upload

EDITORS = (Role.ADMINISTRATOR, Role.QUALITY)


@service
def save_settings(
    settings: CertificateSettings, *, logo: Upload | None = None, mark: Upload | None = None, by: User
) -> None:
    require_role(by, *EDITORS)
    check_pattern(settings.pattern)
    if logo:
        laboratory = Laboratory.get()
        laboratory.logo = store_file("logo.png", as_png(logo, "new_logo"), by=by)
        save(laboratory, by=by)
    if mark:
        settings.mark = store_file("mark.png", as_png(mark, "new_mark"), by=by)
    # Somebody else may have made the one row since these settings were read.
    if settings.pk is None and (stored := CertificateSettings.objects.first()):
        settings.pk, settings._state.adding = stored.pk, False
    save(settings, by=by)
