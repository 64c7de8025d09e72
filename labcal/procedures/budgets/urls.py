from django.urls import path

from labcal.procedures.budgets import views

urlpatterns = [
    path("budgets/", views.budgets, name="budgets"),
    path("budgets/new/", views.new_budget, name="new_budget"),
    path("budgets/import/", views.import_budget, name="import_budget"),
    path("budgets/<int:pk>/", views.budget, name="budget"),
    path("budgets/<int:pk>/edit/", views.edit_budget, name="edit_budget"),
    path("budgets/<int:pk>/copy/", views.copy_budget, name="copy_budget"),
    path("budgets/<int:pk>/delete/", views.delete_budget, name="delete_budget"),
    path("budgets/<int:pk>/monte-carlo/", views.simulate_budget, name="simulate_budget"),
    path("budgets/<int:pk>/budget.toml", views.budget_toml, name="budget_toml"),
    path("budgets/<int:pk>/report.pdf", views.budget_pdf, name="budget_pdf"),
    path("budgets/<int:pk>/budget.xlsx", views.budget_xlsx, name="budget_xlsx"),
]
