from django.urls import path

from apps.line_plan import editing, views

_BASE = "facilities/<int:facility_id>/line-plan/"

urlpatterns = [
    path(_BASE, views.line_plan, name="line_plan"),
    path(f"{_BASE}add/<slug:kind>/", editing.add, name="line_plan_add"),
    path(f"{_BASE}move/", editing.move, name="line_plan_move"),
]
