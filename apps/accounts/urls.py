from django.contrib.auth.views import LogoutView
from django.urls import path

from apps.accounts.views import logging_in, own_account, passwords, single_sign_on, users

urlpatterns = [
    path("login/", logging_in.PasswordLogin.as_view(), name="login"),
    path("login/code/", logging_in.code, name="login_code"),
    path("login/provider/", single_sign_on.log_in, name="provider_login"),
    path("login/provider/return/", single_sign_on.returned, name="provider_return"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", passwords.OwnPassword.as_view(), name="password"),
    path("password/forgotten/", passwords.forgotten, name="password_forgotten"),
    path("password/reset/<slug:uidb64>/", passwords.reset, name="password_reset"),
    path("account/", own_account.account, name="account"),
    path("account/provider/", own_account.connect, name="provider_connect"),
    path("account/second-factor/", own_account.change_second_factor, name="second_factor"),
    path("account/second-factor/app/", own_account.authenticator, name="authenticator"),
    path("administration/users/", users.users, name="users"),
    path("administration/users/new/", users.user, name="user_new"),
    path("administration/users/<int:pk>/", users.user, name="user"),
]
