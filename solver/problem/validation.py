"""Strict settings models, whose faults become sentences that name the key and the fix."""

import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from solver.errors import InputError, suggestion

MAX_BUSES = 1_000_000
MAX_MONEY = 1e13
_MOST_FAULTS = 500

Buses = Annotated[int, Field(ge=0, le=MAX_BUSES)]
Money = Annotated[float, Field(ge=0, le=MAX_MONEY)]
Rate = Annotated[float, Field(ge=0, le=1e7)]
Text = Annotated[str, Field(min_length=1, max_length=200)]


class Settings(BaseModel):
    """A frozen group of settings that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    @classmethod
    def parse(cls, data: object, source: str) -> Self:
        """Build from plain data, or raise `InputError` with every fault, placed in `source`."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            faults = error.errors()[:_MOST_FAULTS]
            raise InputError(_sentence(cls, source, fault) for fault in faults) from None


def _sentence(model: type[BaseModel], source: str, fault: Mapping[str, Any]) -> str:
    path = [str(part) for part in fault["loc"]]
    place = f"{source}, {'.'.join(path)}" if path else source
    place = re.sub(r"\bstages\.(\d+)\.?", lambda n: f"stage {int(n[1]) + 1}, ", place).rstrip(", ")
    if fault["type"] == "extra_forbidden":
        return f"{place}: unknown key. {suggestion(path[-1], _keys_at(model, path[:-1]))}"
    if fault["type"] == "value_error":
        return f"{place}: {fault['ctx']['error']}"
    if fault["type"] == "missing":
        return f"{place}: this key is missing. Add it."
    if fault["type"] == "string_too_short":
        return f"{place}: this is empty. Fill it in, or remove the key."
    if fault["type"] == "string_too_long":
        return f"{place}: this is too long. Keep it to {fault['ctx']['max_length']} characters."
    if fault["type"] in ("model_type", "dict_type"):
        return f"{place}: this must be a table of keys and values."
    wanted = (
        fault["msg"]
        .removeprefix("Input should be ")
        .replace("a valid integer", "a whole number")
        .replace("a valid string", "text in quotes")
        .replace("a valid ", "a ")
    )
    found = repr(fault["input"])[:60]
    if not fault["msg"].startswith("Input should be "):
        return f"{place}: {found} cannot be used. {wanted}."
    return f"{place}: {found} cannot be used. It must be {wanted}."


def _keys_at(model: type[BaseModel], path: list[str]) -> list[str]:
    """The keys of the model that `path` leads to; ids along the path are stepped over."""
    parts = iter(path)
    for part in parts:
        annotation = model.model_fields[part].annotation if part in model.model_fields else None
        inner = next(_models_in(annotation), None)
        if inner is not None:
            if getattr(annotation, "__origin__", None) is dict:
                next(parts, None)
            model = inner
    return list(model.model_fields)


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
