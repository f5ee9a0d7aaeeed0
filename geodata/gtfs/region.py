"""A feed's currency and distance unit, from its fares, its time zone and where it is."""

import re
import zoneinfo
from contextlib import suppress
from importlib import resources
from pathlib import Path

import numpy as np
import shapely

from geodata.earth import straight_km
from solver.arrays import Floats

_COUNTRIES = {
    "EUR": "AD AT AX BE BG CY DE EE ES FI FR GF GP GR HR IE IT LT LU LV MC ME MQ MT NL PT RE SI SK",
    "USD": "US PR GU VI EC SV PA",
    "GBP": "GB GG IM JE",
    "CHF": "CH LI",
}
#: Most currency codes are the country's code and one more letter.
_OWN_CURRENCIES = (
    "AED ALL AMD ARS AUD BAM BDT BOB BRL BYN CAD CLP CNY COP CRC CZK DKK DOP DZD EGP ETB GEL GHS "
    "GTQ HKD HUF IDR ILS INR IRR ISK JOD JPY KES KRW KZT LKR MAD MDL MKD MXN MYR NGN NOK NPR NZD "
    "PEN PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SEK SGD THB TND TRY TWD TZS UAH UGX UYU VND ZAR"
)
_SYMBOLS = {
    **dict.fromkeys(("USD", "CAD", "AUD", "NZD"), "$"),
    "MXN": "MX$",
    "BRL": "R$",
    "EUR": "€",
    "GBP": "£",
    "JPY": "¥",
    "INR": "₹",
}
#: Old names that feeds still use, and that the time zone database's country table lacks.
_OLD_ZONES = {
    "US/": "US",
    "America/Indianapolis": "US",
    "America/Louisville": "US",
    "Canada/": "CA",
    "America/Montreal": "CA",
    "Australia/": "AU",
    "Brazil/": "BR",
    "America/Buenos_Aires": "AR",
    "Europe/Kiev": "UA",
    "Asia/Calcutta": "IN",
    "Japan": "JP",
    "GB": "GB",
}
#: Rough outlines, as lon lat, of the two countries that drive in miles. Only land borders matter.
_MILES = {
    "US": "MULTIPOLYGON (((-126 48.5, -123.3 48.25, -123.2 49, -95.2 49, -89.5 48, -88.4 48.3, "
    "-84.4 46.5, -82.5 45.3, -82.4 43, -82.5 42.6, -83.08 42.31, -83.12 41.9, -82.5 41.7, "
    "-78.92 42.88, -79.06 43.1, -79.2 43.5, -76.8 43.6, -76.4 44.1, -74.8 45, -71.5 45, "
    "-69.2 47.45, -67.8 47.1, -67.8 45.7, -66.9 44.8, -68 40, -79.7 28, -80 24.3, -97.1 25.9, "
    "-99.1 26.4, -99.5 27.5, -101.4 29.8, -103.2 29, -106.48 31.75, -108.2 31.78, -108.2 31.33, "
    "-111.1 31.33, -114.8 32.5, -114.7 32.72, -117.2 32.53, -126 33, -126 48.5)), "
    "((-170 51, -131 54.6, -130 56, -135.5 59.7, -141 60.3, -141 72, -170 72, -170 51)), "
    "((-161 18, -154 18, -154 23, -161 23, -161 18)))",
    "GB": "POLYGON ((-7 49.7, -2.9 49.1, -1.9 49, -2.1 49.9, 1.3 50.9, 2.3 52.5, 0 61.2, -9 58.5, "
    "-6.9 55.3, -7.4 55.03, -8.15 54.45, -7.3 54.13, -7 54.4, -6.6 54.05, -5.2 54, -7 49.7))",
}
#: The outlines are no truer than this many degrees, so that near them the time zone decides.
_BORDER_DEGREES = 0.08


def currency(fare_code: str, country: str) -> str | None:
    """A symbol, or a three-letter code; None where the feed gives no clue."""
    codes = [
        *([fare_code.upper()] if len(fare_code) == 3 and fare_code.isalpha() else []),
        *(code for code, countries in _COUNTRIES.items() if country in countries.split()),
        *(code for code in _OWN_CURRENCIES.split() if code[:2] == country),
    ]
    return _SYMBOLS.get(codes[0], codes[0]) if codes else None


def distance_unit(country: str) -> str:
    return "miles" if country in _MILES else "km"


def country_of(time_zone: str, point: Floats) -> str:
    """The two-letter code, or "". Ontario's feeds often give New York's time zone."""
    zones = [line.split("\t") for line in _zone_table().splitlines() if not line.startswith("#")]
    old = (code for start, code in _OLD_ZONES.items() if time_zone.startswith(start))
    named = next((zone[0] for zone in zones if zone[2:3] == [time_zone]), next(old, ""))
    place = shapely.Point(point)
    for code, text in _MILES.items():
        outline = shapely.from_wkt(text)
        if outline.buffer(_BORDER_DEGREES if code == named else -_BORDER_DEGREES).contains(place):
            return code
    if named not in _MILES:
        return named
    cities = [(zone[0], _position(zone[1])) for zone in zones if zone[2:] and zone[0] not in _MILES]
    return min(cities, key=lambda city: float(straight_km(city[1], point)), default=("",))[0]


def _position(text: str) -> Floats:
    """The lon, lat of the zone table's +DDMM[SS]+DDDMM[SS]."""
    (north, lat), (east, lon) = re.findall(r"([-+])(\d+)", text)
    sizes = int(lon[:3]) + int(lon[3:5]) / 60, int(lat[:2]) + int(lat[2:4]) / 60
    return np.copysign(sizes, [float(f"{east}1"), float(f"{north}1")])


def _zone_table() -> str:
    """From the system, or else from the tzdata package that pandas brings on Windows."""
    for folder in zoneinfo.TZPATH:
        with suppress(OSError):
            return (Path(folder) / "zone.tab").read_text(encoding="utf-8")
    with suppress(ImportError, OSError):
        return (resources.files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8")
    return ""
