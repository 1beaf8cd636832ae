"""The commands in the docs run, and every command and option is in the docs."""

import re
import shlex
from pathlib import Path

import pytest
import typer
from test_docs import FENCE, PAGES, ROOT, as_built, clone, pages_with, read  # noqa: F401
from typer.testing import CliRunner

from platefem.cli import app

COMMANDS = typer.main.get_command(app).commands


def commands_in(script):
    """Those that need a cluster or install something are left out."""
    for line in script.replace("\\\n", " ").splitlines():
        for step in line.split(" && "):
            words = shlex.split(step, comments=True)
            if words[:1] == ["platefem"] and "--scheduler" not in words:
                yield words[1:], int("exit 1" in step)


def commands_of(page):
    scripts = [text for language, text in FENCE.findall(read(page)) if language == "sh"]
    return list(commands_in("".join(scripts)))


def run(words, status=0):
    if ">" in words:
        words = words[: words.index(">")]
    done = CliRunner().invoke(app, words, catch_exceptions=False)
    assert done.exit_code == status, f"{shlex.join(words)}\n{done.output[-2000:]}"
    return done.stdout


def wording(text):
    """The last digits of a result change with Gmsh's version."""
    return " ".join(re.sub(r"-?\d[\d.,]*(e-?\d+)?", "0", text).split())


@pytest.mark.slow
@pytest.mark.usefixtures("clone")
@pytest.mark.parametrize("page", pages_with("sh"))
def test_commands_run(page):
    """A page is followed in order: its commands, its additions to files and its quoted output."""
    if not any(words[0] == "init" for words, _ in commands_of(page)):
        run(["init"])
    printed = ""
    for language, text in FENCE.findall(read(page)):
        if language == "sh":
            printed = "".join(run(words, status) for words, status in commands_in(text))
        elif language == "toml" and (addition := re.match(r"# Add to (\S+)", text)):
            model = Path(addition[1])
            model.write_text(f"{read(model)}\n{text}", encoding="utf-8")
        elif language == "output":
            assert [row for row in text.splitlines() if wording(row) not in wording(printed)] == []


def test_every_command_is_tried_once_installed():
    tried = {words[0] for words, _ in commands_in((ROOT / ".ci/every-command").read_text())}
    assert set(COMMANDS) - tried == set()


def test_every_command_has_an_example():
    shown = {words[0] for page in PAGES for words, _ in commands_of(page)}
    assert set(COMMANDS) - shown == set()


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_documented(name):
    text = as_built(ROOT / "docs/options.md").split(f"\n## {name}\n")[1].split("\n## ")[0]
    params = [own for own in COMMANDS[name].params if own.param_type_name == "option"]
    options = [own.opts + own.secondary_opts for own in params]
    assert [names for names in options if not any(each in text for each in names)] == []
