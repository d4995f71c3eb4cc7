"""A real SMTP server, aiosmtpd, on loopback."""

import email
import email.policy
import queue
import socket
from contextlib import contextmanager

from aiosmtpd.controller import Controller


class Mailbox:
    """`refused` holds the addresses that it will not take."""

    def __init__(self):
        self.letters, self.refused = queue.Queue(), set()
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]

    @contextmanager
    def open(self, **options):
        controller = Controller(self, "127.0.0.1", self.port, ready_timeout=60, **options)
        controller.start()
        try:
            yield self
        finally:
            controller.stop()

    def next(self):
        return self.letters.get(timeout=60)

    def taken(self):
        return [self.letters.get() for _ in range(self.letters.qsize())]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refused:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.letters.put(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def use(self, settings):
        """Make this process send here."""
        settings.SENDS_MAIL, settings.SITE_URL = True, "https://balisverk.example.org"
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", self.port
        settings.DEFAULT_FROM_EMAIL = "balisverk@example.org"
        return self
