"""`python -m benchmarks [SECTION ...]` runs the named sections, or all of them."""

import sys

from benchmarks import page, solving

SECTIONS = {
    "page": page.page,
    "vancouver": solving.vancouver,
    "london": solving.london,
    "scale": solving.scale,
    "holmberg": solving.holmberg,
    "yang": solving.yang,
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(SECTIONS)
    if not set(names) <= set(SECTIONS):
        raise SystemExit(f"The sections are: {', '.join(SECTIONS)}.")
    for name in names:
        print(f"== {name}", flush=True)
        SECTIONS[name]()
        sys.stdout.flush()
