import pytest


@pytest.fixture
def run():
    """Call the command line in this process. The exit status is checked, so a traceback fails the test."""
    from click.testing import CliRunner

    from pivot_gis.cli.main import commands

    def call(*arguments, status=0):
        result = CliRunner().invoke(commands, [str(argument) for argument in arguments], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return call
