"""Measures what slices cost a head, and simulates clusters of 16 to 4096 satellites with those costs.

It needs the head's examples: cargo build --release --workspace --bins --examples
Arguments, if any, go to the example `scale` in place of the usual search.
"""

import subprocess
import sys
import time

from cluster import BUILD, cluster, cpu_seconds, daemon, peak_megabytes, run, search

SEARCH = search("grid-10", "connected", 13)
SECONDS = 8


def head_costs() -> tuple[float, float]:
    """The seconds of a slice and of a commit, on a head that 1024 stand-ins keep saturated."""
    with cluster(0) as service, daemon(str(BUILD / "examples/echo"), service.flag):
        service.wait_for_satellites(1024)
        run("submit", *search("grid-10", "metric", 100), "--count", "--method", "rows", service.flag)
        readings = []
        for pause in (4, SECONDS):
            time.sleep(pause)
            names = ["slices_total", "commits_total", "commit_seconds_total"]
            readings.append([cpu_seconds(service.head), *map(service.metric, names)])
        megabytes = peak_megabytes(service.head)
    cpu, slices, commits, waited = (end - start for start, end in zip(*readings, strict=True))
    slice_cost, commit_cost = cpu / slices, waited / commits
    print(f"Measured: the head takes {slices / SECONDS:.0f} slices a second, in {megabytes:.0f} MB.")
    print(f"A slice costs it {slice_cost * 1e6:.0f} us of CPU, and a commit {commit_cost * 1e3:.0f} ms.")
    return slice_cost, commit_cost


if __name__ == "__main__":
    slice_cost, commit_cost = head_costs()
    costs = [f"--slice-cost={slice_cost:.9f}", f"--commit-cost={commit_cost:.9f}"]
    sys.stdout.flush()
    subprocess.run([BUILD / "examples/scale", *(sys.argv[1:] or SEARCH), *costs], check=True)
