from django.urls import path

from labcal.quality.checks import views

urlpatterns = [
    path("instruments/<int:pk>/checks/new/", views.record_check, name="record_check"),
    path("checks/<int:pk>/", views.control_chart, name="control_chart"),
    path("checks/<int:pk>/void/", views.void_check, name="void_check"),
]
