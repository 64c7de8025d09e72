from django.urls import path

from labcal.quality.dashboard import dashboard

urlpatterns = [path("", dashboard, name="home")]
