"""Time the reading of nested JSON Lines beside DuckDB's select of the same three fields.

The lines are made up, in the shape of GitHub's events. The table is Markdown. See
docs/performance.md for the method.
"""

import argparse
import random
import tempfile
import time
from pathlib import Path

import measure
from cases import positive, run_script
from reading import fastest
from report import Row, table

_OURS = """
import json, sys, time, warnings
from tbfc import read
warnings.simplefilter("ignore")
start = time.perf_counter()
graph = read(sys.argv[1], upper="actor.login", lower="repo.name", time="created_at")
print(json.dumps([[len(graph)], time.perf_counter() - start]))
"""
_DUCKDB = """
import json, sys, time
import duckdb, pyarrow
duckdb.execute("set enable_progress_bar = false")
start = time.perf_counter()
rows = duckdb.read_json(sys.argv[1]).select("actor.login, repo.name, created_at").to_arrow_table()
print(json.dumps([[len(rows)], time.perf_counter() - start]))
"""
_COMMIT = (
    '{"sha":"%040x","author":{"name":"somebody"},"message":"Mend the \\"fault\\"\\n","new":true}'
)
#: For each shape of line, what it holds beside the three fields.
_SHAPES = {"bare": None, "short": 0, "long": 8}


def write_events(path: Path, lines: int, commits: int | None) -> None:
    """A tenth as many accounts and repositories as lines, a few of them far more active."""
    draw, many = random.Random(0), lines // 10 + 1
    payload = ",".join(_COMMIT % draw.getrandbits(160) for _ in range(commits or 0))
    with path.open("w") as file:
        for line in range(lines):
            user, repo = (int(many * draw.random() ** 3) for _ in range(2))
            when = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(1_710_000_000 + line // 3))
            actor, name, rest = f'"login":"user{user}"', f'"name":"org/repo{repo}"', ""
            if commits is not None:
                actor += f',"id":{user},"url":"https://api.example/users/user{user}"'
                name += f',"id":{repo},"url":"https://api.example/repos/org/repo{repo}"'
                rest = f'"id":"{line}","type":"PushEvent","payload":{{"commits":[{payload}]}},'
            file.write(f'{{{rest}"actor":{{{actor}}},"repo":{{{name}}},"created_at":"{when}"}}\n')


def measure_shape(shape: str, lines: int, rounds: int, imports: int) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        write_events(path := Path(folder, "events.jsonl"), lines, _SHAPES[shape])
        runs = [[measure.script(one, path) for one in (_OURS, _DUCKDB)] for _ in range(rounds)]
        size = path.stat().st_size
    ours, theirs = (fastest(list(own)) for own in zip(*runs, strict=True))
    if not ours.counts == theirs.counts == [lines]:
        raise RuntimeError(f"of {lines} lines, we read {ours.counts}, and DuckDB {theirs.counts}")
    return [
        ("Lines", shape),
        ("File", f"{size / 1e6:,.0f} MB"),
        ("tbfc", f"{ours.seconds:.3g} s"),
        ("DuckDB", f"{theirs.seconds:.3g} s"),
        ("tbfc / DuckDB", ours.seconds / theirs.seconds),
        ("Our memory", f"{max(0, ours.peak_bytes - imports) / 1e6:.0f} MB"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=positive, default=5_000_000)
    parser.add_argument("--shapes", nargs="+", choices=_SHAPES, default=list(_SHAPES))
    parser.add_argument("--rounds", type=positive, default=3, help="keep the best of these")
    given, imports = parser.parse_args(), measure.imports_peak_bytes()
    print(table([measure_shape(one, given.lines, given.rounds, imports) for one in given.shapes]))


if __name__ == "__main__":
    run_script(main)
