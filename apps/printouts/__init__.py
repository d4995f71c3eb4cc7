"""The printouts of a draft, as pages and as PDF."""
