from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path
from django.views.i18n import set_language

from labcal.accounts import views
from labcal.accounts.access import public

urlpatterns = [
    path("login/", public(LoginView.as_view(template_name="accounts/login.html")), name="login"),
    path("logout/", public(LogoutView.as_view()), name="logout"),
    path("language/", public(set_language), name="set_language"),
    path("password/", views.change_password, name="change_password"),
    path("laboratory/", views.edit_laboratory, name="laboratory"),
    path("people/", views.people, name="people"),
    path("people/new/", views.edit_person, name="new_person"),
    path("people/<int:pk>/", views.edit_person, name="edit_person"),
    path("customers/", views.customers, name="customers"),
    path("customers/new/", views.edit_customer, name="new_customer"),
    path("customers/<int:pk>/", views.customer, name="customer"),
    path("customers/<int:pk>/edit/", views.edit_customer, name="edit_customer"),
]
