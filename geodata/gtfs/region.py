"""A feed's currency and distance unit, from its fares or its time zone."""

import zoneinfo
from contextlib import suppress
from importlib import resources
from pathlib import Path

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


def currency(fare_code: str, time_zone: str) -> str | None:
    """A symbol, or a three-letter code; None where the feed gives no clue."""
    country = _country(time_zone)
    codes = [
        *([fare_code.upper()] if len(fare_code) == 3 and fare_code.isalpha() else []),
        *(code for code, countries in _COUNTRIES.items() if country in countries.split()),
        *(code for code in _OWN_CURRENCIES.split() if code[:2] == country),
    ]
    return _SYMBOLS.get(codes[0], codes[0]) if codes else None


def distance_unit(time_zone: str) -> str:
    return "miles" if _country(time_zone) in ("US", "GB") else "km"


def _country(time_zone: str) -> str:
    for line in _zone_table().splitlines():
        if line.split("\t")[2:3] == [time_zone] and not line.startswith("#"):
            return line[:2]
    return next((code for old, code in _OLD_ZONES.items() if time_zone.startswith(old)), "")


def _zone_table() -> str:
    """From the system, or else from the tzdata package that pandas brings on Windows."""
    for folder in zoneinfo.TZPATH:
        with suppress(OSError):
            return (Path(folder) / "zone.tab").read_text(encoding="utf-8")
    with suppress(ImportError, OSError):
        return (resources.files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8")
    return ""
