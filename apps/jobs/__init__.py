"""Long work: job rows, the Celery task that runs them, and their results."""
