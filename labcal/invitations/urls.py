from django.urls import path

from labcal.invitations import people, views

urlpatterns = [
    path("people/new/", people.new_person, name="new_person"),
    path("people/<int:pk>/", people.edit_person, name="edit_person"),
    path("people/<int:pk>/link/", people.show_link, name="show_password_link"),
    path("password/forgotten/", people.forgotten, name="forgotten_password"),
    path("customers/<int:pk>/invite/", views.invite_for_customer, name="invite_for_customer"),
    path("people/<int:pk>/invite/", views.invite_again, name="invite_again"),
    path("people/<int:pk>/deactivate/", views.deactivate, name="deactivate_person"),
    path("invitations/<int:pk>/<slug:token>/", views.accept, name="accept_invitation"),
]
