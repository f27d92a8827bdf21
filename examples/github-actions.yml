# Copy to .github/workflows/fbmcheck.yml in a project whose pyproject.toml has [tool.fbmcheck].
name: fbmcheck

on: [push, pull_request]

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      # Name fbmcheck as you installed it yourself: a version, a wheel or a git URL.
      - run: python -m pip install . fbmcheck
      - name: Certify the generators
        run: >-
          fbmcheck gate
          --markdown "$GITHUB_STEP_SUMMARY"
          --junit fbmcheck.xml
          --json fbmcheck.json
          --html fbmcheck.html
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: fbmcheck
          path: fbmcheck.*
