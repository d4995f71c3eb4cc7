"""The pages of review and release. They only translate HTTP."""
