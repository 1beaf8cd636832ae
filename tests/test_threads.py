"""A worker of a sweep may check its first models in several threads at once."""

import subprocess
import sys
from pathlib import Path

# In a fresh process, because pydantic builds each validator on first use.
SCRIPT = """
import sys, tomllib
from concurrent.futures import ThreadPoolExecutor
from platefem import Model

tables = tomllib.load(sys.stdin.buffer)
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(3) as pool:
    print(*pool.map(lambda _: Model(**tables).slabs[0].name, range(3)))
"""


def test_the_first_models_are_checked_in_threads():
    model = (Path(__file__).parents[1] / "examples/simple-panel.toml").read_bytes()
    run = subprocess.run([sys.executable, "-c", SCRIPT], input=model, capture_output=True)
    assert run.stdout.split() == [b"L1"] * 3, run.stderr.decode()
