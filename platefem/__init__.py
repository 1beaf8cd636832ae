"""Finite element analysis of concrete floors, buildings and shells."""

import sys

import lazy_loader

from platefem.display import Displayed
from platefem.released import MovedModuleFinder

__version__ = "0.1.0"

# The names of __init__.pyi load on first use, so that the command's help needs no SciPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
sys.meta_path.append(MovedModuleFinder)


def _notebook_html(shown: Displayed) -> str:
    from platefem.reporting.notebook.views import html_of

    return html_of(shown)


Displayed._view = _notebook_html
