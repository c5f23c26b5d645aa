"""How the commands take a schema registry's settings."""

import click
import pytest
from click.testing import CliRunner

from retakt_worker.cli.connections import registry_options

URL = "https://127.0.0.1:8081"


@click.command()
@registry_options
def command(registry):
    click.echo(registry and f"{registry} {registry.authorization['Authorization']}")


def test_every_setting_is_also_a_variable(tmp_path):
    (tmp_path / "password").write_text("secret\n")
    env = {
        "RETAKT_SCHEMA_REGISTRY": URL,
        "RETAKT_SCHEMA_REGISTRY_USERNAME": "erp",
        "RETAKT_SCHEMA_REGISTRY_PASSWORD_FILE": str(tmp_path / "password"),
    }
    assert CliRunner().invoke(command, env=env).output == f"{URL} Basic ZXJwOnNlY3JldA==\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--schema-registry", URL.replace("//", "//erp:secret@")], "takes no password"),
        (["--schema-registry-username", "erp"], "needs --schema-registry"),
        (["--schema-registry", URL, "--schema-registry-ca-file", "nowhere.pem"], "nowhere.pem"),
    ],
)
def test_settings_that_cannot_be_meant_are_refused(arguments, words):
    error = str(CliRunner().invoke(command, arguments).exception)
    assert words in error
    assert "secret" not in error
