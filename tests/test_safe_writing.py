"""Output is all old or all new, whatever signal comes and whatever Windows refuses."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from platefem.errors import PlatefemError
from platefem.formats.files import atomic
from platefem.formats.files.atomic import file_stems, staged_folder, write_text

OLD = {"a.csv": "old", "c.csv": "old", "d.csv": "old"}
NEW = dict.fromkeys(["a.csv", "b.csv", "c.csv", "d.csv"], "new")


@pytest.fixture
def folder(tmp_path):
    for name, text in OLD.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def contents(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


def write_all(folder):
    with staged_folder(folder) as stage:
        for name, text in NEW.items():
            write_text(stage / name, text)


def lock(monkeypatch, is_locked):
    replace = os.replace

    def refusing(source, target):
        if is_locked(Path(source), Path(target)):
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr(Path, "replace", refusing)


@pytest.mark.parametrize("is_windows", [True, False])
@pytest.mark.parametrize("name", OLD)
def test_an_open_file_is_named_and_nothing_changes(folder, monkeypatch, name, is_windows):
    monkeypatch.setattr(atomic, "_is_windows", lambda: is_windows)
    lock(monkeypatch, lambda *paths: folder / name in paths)
    with pytest.raises(PlatefemError, match=f"{name}: .* close it .* No file was changed"):
        write_all(folder)
    assert contents(folder) == OLD


def test_a_file_that_cannot_be_put_back_is_named(folder, monkeypatch):
    lock(monkeypatch, lambda new, old: old == folder / "c.csv" or new.read_text() == "old")
    with pytest.raises(PlatefemError, match=r"Only these files are new: a\.csv$"):
        write_all(folder)


SIGNALLED = """
import pathlib, signal, sys
from platefem.formats.files.atomic import staged_folder
number, moment = int(sys.argv[2]), sys.argv[3]
signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)
replace = pathlib.Path.replace
pathlib.Path.replace = lambda *paths: (replace(*paths), signal.raise_signal(number))
with staged_folder(pathlib.Path(sys.argv[1])) as stage:
    for name in "abcd":
        (stage / f"{name}.csv").write_text("new")
        if moment == "writing":
            signal.raise_signal(number)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
@pytest.mark.parametrize(("moment", "expected"), [("writing", OLD), ("replacing", NEW)])
def test_a_signal_leaves_no_scratch_and_no_mix(folder, name, moment, expected):
    number = getattr(signal, name)
    command = [sys.executable, "-c", SIGNALLED, str(folder), str(number.value), moment]
    assert subprocess.run(command, capture_output=True, check=False).returncode == -number
    assert contents(folder) == expected


def test_the_handlers_are_left_as_they_were(folder):
    before = [signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGINT)]
    write_all(folder)
    assert contents(folder) == NEW
    assert [signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGINT)] == before


def test_names_that_windows_reserves_or_confuses_get_files_of_their_own():
    names = ["CON", "nul.", "Com1", "LPT²", "con", "conic", "dead", "DEAD", "dead."]
    stems = ["CON_", "nul_", "Com1_", "LPT²_", "con_2", "conic", "dead", "DEAD_2", "dead_3"]
    assert list(file_stems(names).values()) == stems


@pytest.mark.parametrize("name", ["CON", "nul.toml", "aux/m.toml", "m.", "out /m.toml", "a:b"])
def test_a_path_that_windows_would_take_for_another_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr(atomic, "_is_windows", lambda: True)
    with pytest.raises(PlatefemError, match=r"Windows (reserves|allows)"):
        write_text(tmp_path / name, "text")
    assert contents(tmp_path) == {}
