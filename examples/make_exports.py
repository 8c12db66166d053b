"""Writes exports/: one made-up log of three accounts, in the shapes of six common sources."""

import gzip
import json
from collections.abc import Iterable
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

FOLDER = Path(__file__).with_name("exports")
START = datetime(2024, 3, 19, 23, 50, tzinfo=timezone.utc)
#: Account 2 follows account 1 on three items, which makes three butterflies of type T0.
EVENTS = [
    (user, item, START + timedelta(minutes=minutes))
    for user, item, minutes in [
        *((1, "tea", 0), (2, "tea", 1), (3, "oat", 5), (1, "jam", 8)),
        *((2, "jam", 9), (1, "rye", 20), (2, "rye", 21)),
    ]
]


def lines(records: Iterable[Any]) -> bytes:
    return "".join(json.dumps(record) + "\n" for record in records).encode()


def iso(time: datetime) -> str:
    return f"{time:%Y-%m-%dT%H:%M:%SZ}"


def tweet(user: int, item: str, time: datetime) -> dict[str, Any]:
    return {
        "author_id": str(user),
        "created_at": iso(time),
        "entities": {"hashtags": [{"tag": item}]},
    }


def comment(user: int, item: str, time: datetime) -> dict[str, Any]:
    author = "[deleted]" if user == 3 else f"user{user}"
    unix = int(time.timestamp())
    return {"author": author, "link_id": f"t3_{item}", "subreddit": "food", "created_utc": unix}


def star(user: int, item: str, time: datetime) -> dict[str, Any]:
    actor, repo = {"id": user, "login": f"user{user}"}, {"name": f"org/{item}"}
    return {"type": "WatchEvent", "actor": actor, "repo": repo, "created_at": iso(time)}


def like(user: int, item: str, time: datetime) -> dict[str, Any]:
    """Account 3 follows somebody instead, and a follow's subject is plain text."""
    subject = "did:plc:1" if user == 3 else {"uri": f"at://did:plc:9/app.bsky.feed.post/{item}"}
    record = {"createdAt": iso(time), "subject": subject}
    commit = {"operation": "create", "record": record}
    return {"did": f"did:plc:{user}", "time_us": int(time.timestamp()) * 10**6, "commit": commit}


def request(user: int, item: str, time: datetime) -> str:
    return (
        f'192.0.2.{user} - - [{time:%d/%b/%Y:%H:%M:%S %z}] "GET /{item} HTTP/1.1" 200 512 "-" '
        '"Mozilla/5.0 (X11; Linux x86_64)"\n'
    )


def main() -> None:
    tweets = [tweet(*event) for event in EVENTS]
    files = {
        "tweets.jsonl": lines({"data": page, "meta": {}} for page in (tweets[:4], tweets[4:])),
        "comments.zst": pa.compress(lines(comment(*e) for e in EVENTS), "zstd", asbytes=True),
        "events.json.gz": gzip.compress(lines(star(*event) for event in EVENTS), mtime=0),
        "jetstream.jsonl": lines(like(*event) for event in EVENTS),
        "access.log": "".join(request(*event) for event in EVENTS).encode(),
        "orders/_SUCCESS": b"",
    }
    for item in {item for _, item, _ in EVENTS}:
        rows = [{"user": user, "time": time} for user, own, time in EVENTS if own == item]
        pq.write_table(pa.Table.from_pylist(rows), file := pa.BufferOutputStream())
        files[f"orders/product={item}/part-00000.parquet"] = file.getvalue().to_pybytes()
    for name, content in files.items():
        (FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
        (FOLDER / name).write_bytes(content)


if __name__ == "__main__":
    main()
