from django.urls import path

from labcal.procedures import views

urlpatterns = [
    path("procedures/", views.procedures, name="procedures"),
    path("procedures/library/<slug:name>/", views.copy_from_library, name="copy_from_library"),
    path("revisions/<int:pk>/", views.revision, name="revision"),
    path("revisions/<int:pk>/edit/", views.edit_revision, name="edit_revision"),
    path("revisions/<int:pk>/revise/", views.revise, name="revise"),
    path("revisions/<int:pk>/review/", views.send_for_review, name="send_for_review"),
    path("revisions/<int:pk>/approve/", views.approve_revision, name="approve_revision"),
    path("revisions/<int:pk>/return/", views.return_revision, name="return_revision"),
    path("revisions/<int:pk>/retire/", views.retire_revision, name="retire_revision"),
]
