#!/bin/sh
# Makes sure that the browser tests have Chromium and its driver, or says what to install.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }
ready() {
  has chromedriver && { has chromium || has chromium-browser || has google-chrome || [ -n "${BUSBARN_CHROME:-}" ]; }
}

ready && exit 0
if has apt-get; then
  as_root=""
  [ "$(id -u)" = 0 ] || as_root="sudo -n"
  { $as_root apt-get update -qq && $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium chromium-driver; } >/dev/null || true
fi
ready && exit 0

cat >&2 <<'TEXT'
The browser tests need Chromium (or Chrome) and chromedriver on the PATH.
  Debian:  sudo apt-get install chromium chromium-driver
  Ubuntu:  sudo apt-get install chromium-browser chromium-chromedriver
  Fedora:  sudo dnf install chromium chromedriver
  macOS:   brew install --cask google-chrome chromedriver
           export BUSBARN_CHROME="/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
TEXT
exit 1
