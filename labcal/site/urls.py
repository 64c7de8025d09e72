from django.urls import include, path

from labcal.site import health, history

urlpatterns = [
    path("", include("labcal.quality.urls")),
    path("", include("labcal.quality.recall.urls")),
    path("", include("labcal.accounts.urls")),
    path("", include("labcal.jobs.urls")),
    path("", include("labcal.instruments.urls")),
    path("", include("labcal.traceability.urls")),
    path("", include("labcal.procedures.urls")),
    path("", include("labcal.procedures.budgets.urls")),
    path("", include("labcal.procedures.scope.urls")),
    path("", include("labcal.runs.urls")),
    path("", include("labcal.runs.orders.urls")),
    path("", include("labcal.certificates.urls")),
    path("", include("labcal.certificates.printing.urls")),
    path("", include("labcal.certificates.proof.urls")),
    path("", include("labcal.certificates.portal.urls")),
    path("", include("labcal.invitations.urls")),
    path("", include("labcal.mail.urls")),
    path("api/v1/", include("labcal.site.api")),
    path("history/<str:kind>/<int:pk>/", history.history, name="record_history"),
    path("healthz", health.healthz, name="healthz"),
]

handler400 = "labcal.site.failures.bad_request"
handler500 = "labcal.site.failures.server_error"
