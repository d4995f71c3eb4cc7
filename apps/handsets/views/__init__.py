"""The pages of devices, commissioning and field work."""
