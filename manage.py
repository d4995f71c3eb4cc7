#!/usr/bin/env python3
"""Django's administrative commands; the same as `balisverk manage`."""

from apps.site.cli.server import manage

if __name__ == "__main__":
    manage()
