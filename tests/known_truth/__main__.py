"""Prints the table of docs/validation.md. Run it in `tests` as `python -m known_truth [SUBJECT ...]`."""

import argparse
import importlib
import sys

from known_truth.scoring import LEAST_COVERAGE, MOST_BIAS, run_trial, scores, subjects

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("subjects", nargs="*", default=subjects())
parser.add_argument("--trials", type=int, help="for each subject; by default its own TRIALS")
parser.add_argument("--seed", type=int, default=0, help="of the first trial")
given = parser.parse_args()

print("| headline | trials | warned of | bias | the 95 % interval covers |\n|---|---|---|---|---|")
failed = False
for subject in given.subjects:
    count = given.trials or importlib.import_module(f"known_truth.{subject}").TRIALS
    for score in scores(run_trial(subject, given.seed + number) for number in range(count)):
        covers = "no interval" if score.coverage is None else f"{100 * score.coverage:.0f} %"
        bias = f"{100 * score.bias:+.1f} ± {100 * score.bias_error:.1f} %"
        print(f"| {score.headline} | {score.trials} | {score.warned} | {bias} | {covers} |", flush=True)
        failed |= abs(score.bias) > MOST_BIAS or (score.coverage is not None and score.coverage < LEAST_COVERAGE)
sys.exit(failed)
