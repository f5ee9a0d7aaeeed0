# These run the tools that `make lint` installs, so their versions are the locked ones.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
      - id: biome
        name: biome
        entry: .venv/bin/node node_modules/@biomejs/biome/bin/biome check --write --error-on-warnings --no-errors-on-unmatched
        language: system
        files: \.(js|mjs|ts)$
