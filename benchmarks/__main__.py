"""Print the benchmarks as Markdown. Name some of the groups below to run only those."""

import os
import platform
import sys
from itertools import chain

from benchmarks import peer, scaling, speed
from manakov import checks
from manakov.companion.provenance import versions

GROUPS = {
    "transcriptions": speed.against_transcriptions,
    "ffts": speed.against_ffts,
    "workers": speed.two_workers,
    "peer": peer.against_opticommpy,
    "start-up": scaling.start_up,
    "tails": scaling.gaussian_tails,
    "scaling": scaling.ten_times,
    "memory": scaling.flat_memory,
}

chosen = [GROUPS[checks.choice("group", name, GROUPS)] for name in sys.argv[1:] or GROUPS]
software = ", ".join(f"{name} {version}" for name, version in versions().items())
print(f"{platform.machine()}, {os.cpu_count()} cores; {software}\n")
print("| Work | Against | Ours | Theirs | Ratio | Target |\n|---|---|---|---|---|---|")
for row in chain.from_iterable(group() for group in chosen):
    print(f"| {' | '.join(row)} |", flush=True)
