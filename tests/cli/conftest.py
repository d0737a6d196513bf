import pytest

from hopfviz.cli import main


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        return main([str(argument) for argument in arguments]), *capsys.readouterr()

    return call
