from django.contrib.auth import views as auth
from django.urls import path

from apps.accounts import views

urlpatterns = [
    path("login/", auth.LoginView.as_view(template_name="accounts/login.html"), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", views.OwnPassword.as_view(), name="password"),
    path("administration/users/", views.users, name="users"),
    path("administration/users/new/", views.user, name="user_new"),
    path("administration/users/<int:pk>/", views.user, name="user"),
]
