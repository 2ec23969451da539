"""
Would my own method make the leaderboard?
=========================================

A method is a function that returns rows and weights, and a few lines of YAML. This one sorts the
rows by their response, cuts them into equal strata, and draws one from each.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from coreset.experiments import leaderboard, load, plot

MODULE = """
import numpy as np

def choose(A, B, size, rng):
    strata = np.array_split(np.argsort(B.ravel()), size)
    return [rng.choice(rows) for rows in strata], [len(rows) for rows in strata]
"""
CONFIG = "_target_: stratified.choose"

# %%
# Run it beside three of the library's methods, on one table. For each, the suite searches for the
# fewest rows that meet each goal, between the rank k and 300.

command = """sweep --config-dir my_conf experiment=leaderboard datasets=diabetes search=[1k,300]
    methods=[stratified,uniform,optimal,barrier] seeds=5 shuffles=5 report=false workers=1"""

with tempfile.TemporaryDirectory() as folder:
    Path(folder, "my_conf/method").mkdir(parents=True)
    Path(folder, "my_conf/method/stratified.yaml").write_text(CONFIG)
    Path(folder, "stratified.py").write_text(MODULE)
    suite = Path(sys.executable).with_name("coreset-suite")
    subprocess.run([suite, *command.split()], cwd=folder, check=True, capture_output=True)
    results = load(Path(folder, "runs/sweep"))

needed = leaderboard(results, by_problem=True).query("measure == 'ratio' and target == 1.1")
print(needed.set_index("method")[["rows", "low", "high"]].sort_values("rows").round())

# %%
# Those are the rows needed for a ratio of 1.1, with a 90% interval over the seeds.

figure, ax = plt.subplots(layout="constrained")
plot(results, ax=ax)
plt.show()

# %%
# One table and five seeds settle little. :doc:`/docs/extending` shows how to join the full
# leaderboard, without running the other methods again.
