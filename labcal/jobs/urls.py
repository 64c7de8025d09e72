from django.urls import path

from labcal.jobs import views

urlpatterns = [path("jobs/<int:pk>/", views.progress, name="job_progress")]
