"""The tables of docs/leaderboard.md, from the committed trials."""

from typing import Any

import pandas as pd
from coreset.experiments.analysis import summaries
from coreset.experiments.analysis.trials import PROBLEM, measured
from coreset.experiments.report.wording import MEASURE_NAMES, interval, number, whole


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def span(values: pd.Series) -> str:
    return " to ".join(whole(each) for each in sorted({values.min(), values.max()}))


def boards(trials: pd.DataFrame) -> str:
    problems = measured(trials[trials.track]).drop_duplicates(["experiment", *PROBLEM])
    rows = [
        [f"`{track}`", board, str(len(own)), span(own.k), span(own.n)]
        for (track, board), own in problems.groupby(["experiment", "board"])
    ]
    return table(["Track", "Board", "Problems", "Rank k", "Rows"], rows)


def standings(trials: pd.DataFrame, ranks: pd.DataFrame) -> str:
    def entry(each: Any) -> str:
        if each.unmet == each.goals:
            return "none meets a goal"
        return f"`{each.method}` {'>' if each.unmet else ''}{number(each.score)}"

    rows = []
    rivals = set(trials.method[trials.source == "rival"])
    for (track, board, measure), own in ranks.groupby(["experiment", "board", "measure"]):
        leader, rival = own.iloc[0], own[own.method.isin(rivals)].iloc[0]
        more = ">" if rival.unmet else ""
        behind = interval(rival.behind_low, rival.behind_high, number, more)
        last = ["the same", "–"] if rival.method == leader.method else [entry(rival), behind]
        first = ", ".join(map(entry, own[own["rank"] == 1].itertuples()))
        rows.append([f"`{track}`", board, MEASURE_NAMES[measure], first, *last])
    return table(["Track", "Board", "Goals", "Leader", "Best rival", "Its factor behind"], rows)


def before_the_responses(trials: pd.DataFrame) -> str:
    own = measured(trials[trials.experiment == "unknown_at_size"])
    rows = [
        [
            "Geometric mean" if pd.isna(each.dataset) else f"`{each.dataset.partition('(')[0]}`",
            *(whole(each.seeds), number(each.quotient), interval(each.low, each.high)),
        ]
        for each in summaries.advantage(own, "anticipated", "pivotal").itertuples()
    ]
    header = ["Data set", "Seeds", "`pivotal`'s median excess over `anticipated`'s", "Interval"]
    return table(header, rows)


def with_effort(trials: pd.DataFrame) -> str:
    points = summaries.kappa_against_time(measured(trials[trials.experiment == "effort"]))
    rows = [
        [f"`{each.method}`", number(each.gain), interval(each.least, each.most), number(each.time)]
        for each in summaries.gains_over(points, "refined").itertuples()
    ]
    header = ["At r = 3ℓ", "Gain in κ − 1 over `refined`", "Least to most", "Times as long"]
    return table(header, rows)
