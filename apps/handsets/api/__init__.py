"""The routes under /api/v1/handset/, which only a device's token opens."""
