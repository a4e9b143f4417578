"""The manual's pages, read as GitHub reads them."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
NOTEBOOK = ROOT / "pipelines" / "analysis.ipynb"
_MARKDOWN = MarkdownIt().enable("table")


@dataclass(frozen=True)
class Block:
    """A fenced block. Its marks follow the language, where readers do not see them."""

    language: str
    marks: dict[str, str]
    code: str
    line: int
    shown: str | None  # the output that the page shows for it


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@cache
def _tokens(text):
    return _MARKDOWN.parse(text)


def _spans(text):
    return [child for token in _tokens(text) for child in token.children or []]


def blocks(text):
    """The page's blocks. A `text` block right after another block is that block's output."""
    tokens, found = _tokens(text), []
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if token.type == "fence":
            language, *marks = token.info.split() or [""]
            has_output = following and following.type == "fence" and following.info == "text"
            found.append(
                Block(
                    language,
                    dict(mark.partition("=")[::2] for mark in marks),
                    token.content,
                    token.map[0] + 1,
                    following.content if has_output else None,
                )
            )
    return found


def links(text):
    """The targets of the links and pictures."""
    kinds = {"link_open": "href", "image": "src"}
    return [span.attrs[kinds[span.type]] for span in _spans(text) if span.type in kinds]


def inline_code(text):
    return [span.content for span in _spans(text) if span.type == "code_inline"]


def anchors(text):
    """The headings' anchors. A heading that comes again gets a number."""
    tokens, seen, found = _tokens(text), Counter(), set()
    for opening, heading in pairwise(tokens):
        if opening.type == "heading_open":
            words = "".join(span.content for span in heading.children)
            slug = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
            found.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
            seen[slug] += 1
    return found
