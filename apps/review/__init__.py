"""The life of a change: revisions, review, signatures and releases."""
