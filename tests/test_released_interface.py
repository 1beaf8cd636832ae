"""Nothing that a program written for the released version uses has been lost."""

import json
from pathlib import Path

import interface
import pytest

RELEASED = json.loads(Path(__file__).with_name("released_interface.json").read_text("utf-8"))


def lost(released, present):
    gone = [place for place in released if place not in present]
    return gone + [
        f"{place}: {word}"
        for place, words in released.items()
        for word in words.split()
        if place in present and word not in present[place].split()
    ]


def accepts_the_same_calls(released, present):
    def positional(words):
        starred = [word[0] == "*" for word in words] + [True]
        return [word.rstrip("=") for word in words[: starred.index(True)]]

    def required(words):
        return {word for word in words if word[0] != "*" and word[-1] != "="}

    old, new = released.split(), present.split()
    return (
        positional(new)[: len(positional(old))] == positional(old)
        and {word.rstrip("=") for word in old} - {"*"} <= {word.rstrip("=") for word in new}
        and required(new) <= required(old)
    )


@pytest.mark.parametrize(
    ("present", "accepts"),
    [
        ("a b= d= * c= e=", True),
        ("a= b= c=", True),
        ("a d= b= * c=", False),
        ("a * b= c=", False),
        ("a b * c=", False),
        ("a b=", False),
        ("a b= * c= d", False),
    ],
)
def test_which_changes_of_a_signature_break_a_caller(present, accepts):
    assert accepts_the_same_calls("a b= * c=", present) == accepts


def test_python_names_and_parameters():
    classes, functions = interface.python_names()
    assert lost(RELEASED["classes"], classes) == []
    broken = {
        name: (released, functions.get(name))
        for name, released in RELEASED["functions"].items()
        if name not in functions or not accepts_the_same_calls(released, functions[name])
    }
    assert broken == {}


def test_commands_and_flags():
    assert lost(RELEASED["commands"], interface.commands()) == []


def test_model_file_keys_and_keywords():
    assert lost(RELEASED["model"], interface.model_keys()) == []


@pytest.mark.parametrize("command", RELEASED["json"])
def test_json_keys(command, tmp_path):
    present, empty = interface.json_keys(command, tmp_path)
    # A corrected result may leave a list of failures or warnings with no item to show its keys.
    unseen = tuple(f"{path}/*" for path in empty if path.endswith(("failures", "warnings")))
    released = RELEASED["json"][command]
    shown = {path: keys for path, keys in released.items() if not path.startswith(unseen)}
    assert lost(shown, present) == []
