"""A throwaway certificate authority, with a server's and a client's certificate."""

import ipaddress
import ssl
from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from retakt_worker.demo.processes import LOOPBACK

PEM = serialization.Encoding.PEM
KEY_PASSWORD = "key-s3cret"


def be_strict(monkeypatch):
    """Make this process check certificates as Python 3.13 does, whichever Python it is."""
    create = ssl.create_default_context

    def create_strict(*arguments, **options):
        context = create(*arguments, **options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(ssl, "create_default_context", create_strict)


class Certificates:
    """PEM files. The server's certificate is for 127.0.0.1 only, not for `localhost`.

    Like those that a few `openssl` commands make, they lack extensions that strict checks ask for.
    """

    def __init__(self, folder):
        self._folder = folder
        self._ca_key = ec.generate_private_key(ec.SECP256R1())
        self._ca_name = x509.Name.from_rfc4514_string(f"CN=test CA {folder.name}")
        authority = [x509.BasicConstraints(ca=True, path_length=0)]
        self.ca = self._write("ca.pem", self._sign(self._ca_name, self._ca_key, authority))

        address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address(LOOPBACK))])
        key, certificate = self._issue("server", address)
        self.server = self._write("server.pem", _pem(key) + certificate)

        key, certificate = self._issue("client")
        self.client = self._write("client.pem", certificate)
        self.client_key = self._write("client.key", _pem(key))
        self.encrypted_client_key = self._write("encrypted.key", _pem(key, KEY_PASSWORD))

    def _issue(self, name, *extensions):
        key = ec.generate_private_key(ec.SECP256R1())
        subject = x509.Name.from_rfc4514_string(f"CN={name}")
        return key, self._sign(subject, key, extensions)

    def _sign(self, subject, key, extensions):
        now = datetime.now(UTC)
        builder = x509.CertificateBuilder(
            issuer_name=self._ca_name,
            subject_name=subject,
            public_key=key.public_key(),
            serial_number=x509.random_serial_number(),
            not_valid_before=now - timedelta(hours=1),
            not_valid_after=now + timedelta(days=1),
        )
        for extension in [x509.SubjectKeyIdentifier.from_public_key(key.public_key()), *extensions]:
            builder = builder.add_extension(extension, isinstance(extension, x509.BasicConstraints))
        return builder.sign(self._ca_key, hashes.SHA256()).public_bytes(PEM)

    def _write(self, name, content):
        (self._folder / name).write_bytes(content)
        return self._folder / name


def _pem(key, password=None):
    encryption = serialization.NoEncryption()
    if password:
        encryption = serialization.BestAvailableEncryption(password.encode())
    return key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, encryption)
