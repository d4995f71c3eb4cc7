"""Accounts, passwords, roles and tokens in the installation's sealed audit trail."""
