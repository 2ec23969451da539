import csv
import io
import json
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from installed import ENTRY_POINT

main = ENTRY_POINT.load()


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes exactly as given, and return the path."""

    def save(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def saved_sheet(tmp_path):
    """Save comma-separated text as a workbook, with its numbers as numbers."""

    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    def save(content):
        book = openpyxl.Workbook()
        for row in csv.reader(io.StringIO(content)):
            book.active.append(list(map(typed, row)))
        book.save(path := tmp_path / "data.xlsx")
        return path

    return save


@pytest.fixture
def river():
    """Thirty gauges, with positive numbers of two decimals."""
    rng = np.random.default_rng(0)
    depth, flow = rng.uniform(1, 9, 30), rng.uniform(10, 50, 30)
    columns = {"depth": depth, "flow": flow, "silt": 2 * depth + 0.3 * flow + rng.normal(size=30)}
    return pd.DataFrame(columns, pd.Index([f"G{i}" for i in range(30)], name="gauge")).round(2)


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(120, 3)).round(4)
    y = (features @ [2, -1, 0.5] + 3 + rng.normal(size=120)).round(4)
    return pd.DataFrame(features, columns=["a", "b", "c"]).assign(y=y)


@pytest.fixture
def public_data():
    folder = Path(__file__).resolve().parents[3] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data files are absent")
    return folder


@pytest.fixture
def run(capsys, tmp_path, monkeypatch, frame):
    """Run in a folder that holds data.csv; return the exit status, the output and the errors."""
    monkeypatch.chdir(tmp_path)
    frame.to_csv("data.csv", index=False)

    def run(*words):
        try:
            status = main(shlex.split(" ".join(words)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def summary(run):
    def summary(*words):
        status, out, err = run(*words, "--json")
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return summary
