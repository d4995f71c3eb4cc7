"""The routes of the API. A view only translates HTTP; the services of the pages do the work."""
