from django.urls import path

from labcal.quality.drift import views

urlpatterns = [
    path("instruments/<int:pk>/history/", views.instrument_history, name="instrument_history"),
    path("instruments/<int:pk>/interval/", views.decide_interval, name="decide_interval"),
]
