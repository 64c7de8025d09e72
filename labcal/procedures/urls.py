from django.urls import path

from labcal.procedures import lists, views
from labcal.procedures.drafting import views as drafting

urlpatterns = [
    path("procedures/", lists.procedures, name="procedures"),
    path("procedures/new/", drafting.new_procedure, name="new_procedure"),
    path("procedures/library/<slug:name>/", views.copy_from_library, name="copy_from_library"),
    path("revisions/<int:pk>/", views.revision, name="revision"),
    path("revisions/<int:pk>/files/", views.download_revision, name="download_revision"),
    path("revisions/<int:pk>/edit/", drafting.edit_details, name="edit_revision"),
    path("revisions/<int:pk>/discard/", drafting.discard_draft, name="discard_draft"),
    path("revisions/<int:pk>/functions/new/", drafting.add_function, name="add_function"),
    path("revisions/<int:pk>/functions/<int:index>/", drafting.edit_function, name="edit_function"),
    path("revisions/<int:pk>/functions/<int:index>/budget/", drafting.edit_budget, name="edit_function_budget"),
    path("revisions/<int:pk>/functions/<int:index>/copy/", drafting.copy_function, name="copy_function"),
    path("revisions/<int:pk>/functions/<int:index>/remove/", drafting.remove_function, name="remove_function"),
    path(
        "revisions/<int:pk>/functions/<int:index>/budget.toml", views.download_budget, name="download_function_budget"
    ),
    path("revisions/<int:pk>/functions/<int:index>/try/", views.try_function, name="try_function"),
    path("revisions/<int:pk>/functions/<int:index>/monte-carlo/", views.simulate_function, name="simulate_function"),
    path("revisions/<int:pk>/comment/", views.comment, name="comment_on_revision"),
    path("revisions/<int:pk>/accept/", views.accept_findings, name="accept_findings"),
    path("revisions/<int:pk>/revise/", views.revise, name="revise"),
    path("revisions/<int:pk>/review/", views.send_for_review, name="send_for_review"),
    path("revisions/<int:pk>/approve/", views.approve_revision, name="approve_revision"),
    path("revisions/<int:pk>/return/", views.return_revision, name="return_revision"),
    path("revisions/<int:pk>/retire/", views.retire_revision, name="retire_revision"),
]
