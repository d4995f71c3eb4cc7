"""Facilities: the draft's tables, how they are edited, and the audit trail."""
