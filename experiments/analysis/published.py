"""Our measurements beside the values that others have published."""

import math
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from .statistics import mean_with_margin
from .tolerance import ROUNDING_AT_ONE
from .trials import cells


@dataclass(frozen=True)
class Published:
    """An entry under an experiment's ``published``; docs/suite.md explains the keys."""

    credit: str
    quantity: str
    value: float
    where: dict[str, Any] = field(default_factory=dict)
    measure: str = "ratio"
    over: str | None = None
    within: float = ROUNDING_AT_ONE
    above: bool = False


def beside_published(trials: pd.DataFrame, entries: list[dict[str, Any]]) -> pd.DataFrame:
    """For each entry, and each method and problem that it matches: ``ours`` ± ``margin``.

    Ours is a mean over the seeds. The ``verdict`` is "agrees", "higher" or "lower".
    """
    records = []
    for entry in (Published(**each) for each in entries):
        taken = trials.dropna(subset=entry.measure)
        for place, own in cells(_matching(taken, entry.where), "r", "method"):
            ours, margin = mean_with_margin(own[entry.measure])
            if entry.over is not None:
                base = _matching(taken, place | {"method": entry.over})[entry.measure]
                if base.empty:
                    continue
                ours, margin = _quotient((ours, margin), mean_with_margin(base))
            found = {"seeds": len(own), "ours": ours, "margin": margin}
            stated = {key: getattr(entry, key) for key in ("credit", "quantity", "value", "above")}
            records.append(place | stated | found | {"verdict": _verdict(entry, ours, margin)})
    return pd.DataFrame(records)


def as_multiples(compared: pd.DataFrame) -> pd.DataFrame:
    """Ours over the published value: ``middle``, from ``low`` to ``high``."""
    ends = {"low": -compared.margin, "middle": 0, "high": compared.margin}
    return compared.assign(
        **{name: (compared.ours + shift) / compared.value for name, shift in ends.items()}
    )


def _matching(trials: pd.DataFrame, where: dict[str, Any]) -> pd.DataFrame:
    for column, wanted in where.items():
        trials = trials[trials[column].isin(wanted if isinstance(wanted, list) else [wanted])]
    return trials


def _quotient(top: tuple[float, float], bottom: tuple[float, float]) -> tuple[float, float]:
    """Of two means with margins, which are taken as independent and small."""
    quotient = top[0] / bottom[0]
    return quotient, math.hypot(top[1], quotient * bottom[1]) / bottom[0]


def _verdict(entry: Published, ours: float, margin: float) -> str:
    allowed = entry.within + (0 if math.isnan(margin) else margin)
    if entry.above:
        return "agrees" if ours > entry.value + allowed else "lower"
    if abs(ours - entry.value) <= allowed:
        return "agrees"
    return "higher" if ours > entry.value else "lower"
