"""MkDocs hooks: add the pages that live outside docs/, and fill in the generated reference."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from reference import with_reference

ROOT = Path(__file__).parents[2]
OUTSIDE_PAGES = {"README.md": "index.md", "validation/README.md": "problem-files.md"}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for path, name in OUTSIDE_PAGES.items():
        text = re.sub(r"\]\((\.\./)?docs/", "](", (ROOT / path).read_text(encoding="utf-8"))
        files.append(File.generated(config, name, content=text))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    for path, name in OUTSIDE_PAGES.items():
        markdown = markdown.replace(f"](../{path}", f"]({name}")
    return with_reference(markdown)
