"""TLS for the Kafka and Redis clients. Certificates and host names are always verified."""

import ssl
from pathlib import Path

from retakt_worker.errors import UserError

WAIVED_CHECKS = ssl.VERIFY_X509_STRICT
"""From 3.13 on, Python also checks a certificate's form. Many private CAs lack an extension that
it asks for, such as key usage, and Kafka's and Redis's own clients accept them."""


def client_context(
    server: str,
    ca_file: Path | None,
    cert_file: Path | None,
    key_file: Path | None,
    key_password: str | None = None,
) -> ssl.SSLContext:
    """Load the files, or say which of them is wrong."""
    if key_file and not cert_file:
        raise UserError(f"{server}: a key file needs --{server.lower()}-cert-file too")
    for path in filter(None, (ca_file, cert_file, key_file)):
        try:
            path.open("rb").close()
        except OSError as error:
            raise UserError(f"{server}: cannot read {path}: {error.strerror}") from None
    try:
        context = ssl.create_default_context(cafile=ca_file)
    except ssl.SSLError:
        raise UserError(f"{server}: {ca_file} holds no PEM certificate") from None
    context.verify_flags &= ~WAIVED_CHECKS
    if cert_file:
        try:
            # With no password at all, OpenSSL would ask for one at the terminal.
            context.load_cert_chain(cert_file, key_file, key_password or "")
        except ssl.SSLError:
            raise UserError(
                f"{server}: cannot load the client certificate {cert_file}: it and its key must "
                "be PEM and belong together, and an encrypted key needs its password"
            ) from None
    return context


def explain_tls(error: ssl.SSLError, option_prefix: str) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        return (
            f"its certificate is not trusted ({error.verify_message.rstrip('.')}); "
            f"check the host name and --{option_prefix}-ca-file"
        )
    return f"the TLS handshake failed ({error.reason or error})"
