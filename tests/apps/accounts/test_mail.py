import datetime
import ipaddress
import ssl

import pytest
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from apps.accounts import mail
from apps.accounts.models import User
from tests.mailbox import Mailbox


def write_certificate(path):
    """Self-signed, for the loopback address, with its key in the same file."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name, day = x509.Name.from_rfc4514_string("CN=mailbox"), datetime.timedelta(days=1)
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    certificate = builder.add_extension(address, critical=False).sign(key, hashes.SHA256())
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    path.write_bytes(certificate.public_bytes(pem) + secret)


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_the_password_goes_only_to_a_mail_server_that_is_trusted(settings, tmp_path, monkeypatch):
    def authenticator(server, session, envelope, mechanism, given):
        passwords.append(given.password)
        return AuthResult(success=True)

    write_certificate(certificate := tmp_path / "mailbox.pem")
    context, passwords = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
    context.load_cert_chain(certificate)
    settings.EMAIL_USE_TLS, settings.EMAIL_HOST_USER = True, "balisverk"
    settings.EMAIL_HOST_PASSWORD = "p@ss"
    options = {"tls_context": context, "authenticator": authenticator, "auth_required": True}
    with Mailbox().use(settings).open(**options) as mailbox:
        with pytest.raises(ssl.SSLCertVerificationError):
            mail.send(User(email="a@example.org"), "Älvsjö", "Text")
        assert passwords == []
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        mail.send(User(email="a@example.org"), "Älvsjö", "Text")
    assert (passwords, mailbox.next()["Subject"]) == ([b"p@ss"], "Älvsjö")
