"""Timing and tables for the benchmarks."""

import gc
import json
import statistics
import subprocess
import sys
import time


def timed(function, *args, **kwargs):
    gc.collect()
    started = time.perf_counter()
    result = function(*args, **kwargs)
    return time.perf_counter() - started, result


def race(ours, peer, runs=5):
    """Median seconds of each over alternating runs, after one of each to warm up."""
    times = [(timed(ours)[0], timed(peer)[0]) for _ in range(runs + 1)][1:]
    return tuple(statistics.median(column) for column in zip(*times))


def in_fresh_process(code, *args):
    """What the code prints, read as JSON."""
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, args)], stdout=subprocess.PIPE, check=True
    )
    return json.loads(done.stdout)


def header(*columns):
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def seconds(value):
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def verdict(value, limit, unit=""):
    return f"{limit:g}{unit}" + ("" if value <= limit else " **missed**")
