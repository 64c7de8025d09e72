from django.urls import path

from labcal.runs.orders import lists, run_views, views

urlpatterns = [
    path("orders/", lists.orders, name="orders"),
    path("orders/new/", views.edit_order, name="new_order"),
    path("orders/customers/", views.suggest_customers, name="suggest_customers"),
    path("orders/instruments/", views.suggest_instruments, name="suggest_instruments"),
    path("orders/<int:pk>/", views.order, name="order"),
    path("orders/<int:pk>/edit/", views.edit_order, name="edit_order"),
    path("orders/<int:pk>/receipt.pdf", views.receipt, name="receipt"),
    path("items/<int:pk>/edit/", views.edit_item, name="edit_item"),
    path("items/<int:pk>/undo-delivery/", views.undo_delivery, name="undo_delivery"),
    path("items/<int:pk>/runs/new/", run_views.start_item, name="start_item"),
    path("instruments/<int:pk>/runs/new/", run_views.start_run, name="start_run"),
    path("runs/<int:pk>/agreement/", run_views.change_agreement, name="change_agreement"),
    path("runs/<int:pk>/cancel/", run_views.cancel_run, name="cancel_run"),
]
