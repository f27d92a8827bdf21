"""Certify public packages at pinned versions, and write the tables of docs/scoreboard.md."""
