"""Proposals for a draft, and the consequences of a changed layout: preview and acceptance."""
