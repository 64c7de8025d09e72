from django.urls import path

from labcal.quality.recall import lists, views

urlpatterns = [
    path("instruments/<int:pk>/suspect/", views.declare_suspect, name="declare_suspect"),
    path("recalls/", lists.recalls, name="recalls"),
    path("recalls/<int:pk>/", views.recall, name="recall"),
    path("recalls/<int:pk>/declare/", views.accept_proposal, name="accept_recall"),
    path("recalls/<int:pk>/dismiss/", views.dismiss_recall, name="dismiss_recall"),
    path("recalls/<int:pk>/error/", views.restate_error, name="restate_error"),
    path("recalls/<int:pk>/resume/", views.resume, name="resume_recall"),
    path("recalls/<int:pk>/reinstate/", views.put_back_in_service, name="put_back_in_service"),
    path("recalls/<int:pk>/close/", views.close, name="close_recall"),
    path("recalls/<int:pk>/export/", views.export_recall, name="export_recall"),
    path("recalls/<int:pk>/findings/<int:finding_pk>/", views.finding, name="finding"),
    path(
        "recalls/<int:pk>/findings/<int:finding_pk>/replace/", views.replace_with_corrections, name="replace_recalled"
    ),
]
