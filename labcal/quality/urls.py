from django.urls import include, path

from labcal.quality.capability import capability_plot
from labcal.quality.dashboard import dashboard
from labcal.quality.search import search

urlpatterns = [
    path("", dashboard, name="home"),
    path("search/", search, name="search"),
    path("scope/<int:pk>/", capability_plot, name="capability_plot"),
    path("", include("labcal.quality.checks.urls")),
    path("", include("labcal.quality.drift.urls")),
    path("", include("labcal.quality.guide.urls")),
    path("", include("labcal.quality.importing.urls")),
]
