"""The rules as people meet them: the traceability page, and dispensations."""
