from django.urls import include, path

from labcal.quality.dashboard import dashboard

urlpatterns = [
    path("", dashboard, name="home"),
    path("", include("labcal.quality.checks.urls")),
    path("", include("labcal.quality.drift.urls")),
]
