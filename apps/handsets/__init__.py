"""Devices, the approved files that they fetch, and what they read back."""
