from django.urls import path

from apps.account_trail import views

urlpatterns = [path("administration/users/audit-trail/", views.trail, name="account_trail")]
