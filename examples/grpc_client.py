"""Submits a graph to a wildsets head through plain gRPC, and prints its rows as they are found.

    pip install grpcio grpcio-tools
    python -m grpc_tools.protoc -I proto/wildsets/v1 \
        --python_out=examples --grpc_python_out=examples jobs.proto
    python examples/grpc_client.py examples/karate.edges --family convex
"""

# The two jobs_pb2 modules exist only once they have been generated.
# mypy: disable-error-code="import-not-found,import-untyped"

import argparse
import os
import sys
import threading
import time
import uuid
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import grpc
import jobs_pb2
import jobs_pb2_grpc

TOKEN = os.environ.get("WILDSETS_CLIENT_TOKEN")
METADATA = [("authorization", f"Bearer {TOKEN.strip()}")] if TOKEN else []

Row = tuple[list[int], list[int]]


def read_graph(path: Path) -> jobs_pb2.Graph:
    """Reads two names a line. Vertices are numbered as they first appear."""
    numbers: dict[str, int] = {}
    ends = []
    for line in path.read_text(encoding="utf-8-sig").splitlines():
        names = line.split()
        if not names or names[0].startswith("#"):
            continue
        if len(names) != 2:
            sys.exit(f"{path}: expected two names, not {line!r}")
        ends += [numbers.setdefault(name, len(numbers)) for name in names]
    return jobs_pb2.Graph(vertex_count=len(numbers), edge_ends=ends, names=list(numbers))


def unpack(batch: jobs_pb2.RowBatch) -> Iterator[Row]:
    """The ones and the twos of each row."""
    vertices = iter(batch.vertices)
    for ones, twos in zip(batch.shapes[::2], batch.shapes[1::2], strict=True):
        yield list(islice(vertices, ones)), list(islice(vertices, twos))


def whole(updates: Iterable[jobs_pb2.Update]) -> Iterator[jobs_pb2.Update]:
    """The updates of a stream, with those that came in pieces put together."""
    data = bytearray()
    for update in updates:
        data += update.piece.data
        if update.piece.last:
            yield jobs_pb2.Update.FromString(bytes(data))
            data.clear()
        elif not update.HasField("piece"):
            yield update


def attach(head: jobs_pb2_grpc.JobsStub, job: jobs_pb2.Job) -> None:
    """Keeps a job alive until it is deleted, even while nobody takes its rows."""
    request = jobs_pb2.JobRequest(id=job.id)
    while True:
        try:
            list(head.Attach(request, metadata=METADATA, wait_for_ready=True))
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE:
                return
            time.sleep(1)


def follow(head: jobs_pb2_grpc.JobsStub, job: jobs_pb2.Job) -> Iterator[Row]:
    """Every row of a job exactly once, even if the head restarts on the way."""
    request = jobs_pb2.WatchRequest(id=job.id, submitted_micros=job.submitted_micros, pieces=True)
    while job.state != jobs_pb2.STATE_DONE or request.from_row < job.rows:
        try:
            for update in whole(head.Watch(request, metadata=METADATA, wait_for_ready=True)):
                if update.HasField("rows"):
                    yield from unpack(update.rows.batch)
                    request.from_row += len(update.rows.batch.shapes) // 2
                elif update.HasField("job"):
                    job = update.job
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE:
                raise
            time.sleep(1)
        if job.state in (jobs_pb2.STATE_FAILED, jobs_pb2.STATE_CANCELLED):
            sys.exit(f"the answer is partial: {job.reason or 'the job was cancelled'}")


def run(args: argparse.Namespace) -> None:
    graph = read_graph(args.graph)
    query = jobs_pb2.Query(family=f"FAMILY_{args.family.upper()}", max_size=args.max_size)
    spec = jobs_pb2.Spec(graph=graph, query=query)
    with grpc.insecure_channel(args.head.removeprefix("http://")) as channel:
        head = jobs_pb2_grpc.JobsStub(channel)
        request = jobs_pb2.SubmitRequest(spec=spec, id=uuid.uuid4().hex, attached=True)
        job = head.Submit(request, metadata=METADATA)
        threading.Thread(target=attach, args=(head, job), daemon=True).start()
        for ones, twos in follow(head, job):
            digits = dict.fromkeys(ones, "1") | dict.fromkeys(twos, "2")
            print("".join(digits.get(vertex, "0") for vertex in range(graph.vertex_count)))
        counts = head.Count(jobs_pb2.CountRequest(id=job.id), metadata=METADATA)
        print(f"# complete: {counts.job.rows} rows, {counts.sets} sets")
        head.Delete(jobs_pb2.JobRequest(id=job.id), metadata=METADATA)


def main() -> None:
    parser = argparse.ArgumentParser(description="Print the 012-rows that a head finds.")
    parser.add_argument("graph", type=Path, help="an edge list")
    parser.add_argument("--head", default="127.0.0.1:50051")
    families = ["metric", "convex", "connected", "accessible"]
    parser.add_argument("--family", choices=families, default="metric")
    parser.add_argument("--max-size", type=int)
    try:
        run(parser.parse_args())
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")


if __name__ == "__main__":
    main()
