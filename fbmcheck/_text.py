"""Keeping other people's text harmless on a terminal and in a report."""


def printable(text: str) -> str:
    """Spell out control characters, such as terminal escapes. Line breaks and tabs stay."""
    return "".join(
        c if c.isprintable() or c in "\n\t" else c.encode("unicode_escape").decode() for c in text
    )


def one_line(text: str, limit: int = 2000) -> str:
    """Return `text` as one printable line of at most `limit` characters."""
    line = printable(" ".join(text.split()))
    return line if len(line) <= limit else line[: limit - 3] + "..."
