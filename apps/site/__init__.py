"""Settings, URLs, the Celery application and the balisverk command.

Importing this package must not import Django: most commands run without it.
"""
