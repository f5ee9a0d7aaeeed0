"""Where the styles, scripts and fonts are."""

from pathlib import Path

_HERE = Path(__file__).parent
#: Inside this package once installed; beside it in a checkout.
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"
