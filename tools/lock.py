"""Renews requirements.lock with the newest versions that pyproject.toml allows: `make lock`."""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
_HEADING = "# What `make test` installs on Linux with Python 3.11. Renew it with `make lock`."


def main() -> None:
    if (sys.platform, sys.version_info[:2]) != ("linux", (3, 11)):
        sys.exit("The lock is for Python 3.11 on Linux. Run `make lock` there.")
    options = ["--quiet", "--dry-run", "--ignore-installed", "--report", "-"]
    command = [sys.executable, "-m", "pip", "install", *options, ".[test]"]
    report = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    packages = [item["metadata"] for item in json.loads(report)["install"] if not item["is_direct"]]
    pins = sorted(f"{p['name'].lower().replace('_', '-')}=={p['version']}" for p in packages)
    (ROOT / "requirements.lock").write_text("\n".join([_HEADING, *pins, ""]), "utf-8")


if __name__ == "__main__":
    main()
