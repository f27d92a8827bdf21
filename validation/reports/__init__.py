"""A certificate as text, JSON, JUnit, Markdown or HTML."""
