from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.i18n import set_language

from labcal.accounts import credentials, lists, views
from labcal.accounts.access import public
from labcal.accounts.login import LoginView, login_code

urlpatterns = [
    path("login/", public(LoginView.as_view()), name="login"),
    path("login/code/", login_code, name="login_code"),
    path("logout/", public(LogoutView.as_view()), name="logout"),
    path("language/", public(set_language), name="set_language"),
    path("password/", views.change_password, name="change_password"),
    path("two-step/", credentials.second_factor, name="second_factor"),
    path("people/<int:pk>/two-step/", credentials.reset_second_factor, name="reset_second_factor"),
    path("tokens/", credentials.api_tokens, name="api_tokens"),
    path("laboratory/", views.edit_laboratory, name="laboratory"),
    path("people/", lists.people, name="people"),
    path("customers/", lists.customers, name="customers"),
    path("customers/new/", views.edit_customer, name="new_customer"),
    path("customers/<int:pk>/", views.customer, name="customer"),
    path("customers/<int:pk>/edit/", views.edit_customer, name="edit_customer"),
]
