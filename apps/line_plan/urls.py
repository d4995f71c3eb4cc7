from django.urls import path

from apps.line_plan.views import draft, editing

_BASE = "facilities/<int:facility_id>/line-plan/"

urlpatterns = [
    path(_BASE, draft.line_plan, name="line_plan"),
    path(f"{_BASE}add/<slug:kind>/", editing.add, name="line_plan_add"),
    path(f"{_BASE}move/", editing.move, name="line_plan_move"),
]
