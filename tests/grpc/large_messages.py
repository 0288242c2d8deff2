"""Checks that gRPC's own Python client, as it comes, can send and get what is large."""

# The two jobs_pb2 modules exist only once they have been generated.
# mypy: disable-error-code="import-not-found,import-untyped"

import os
import sys
from math import comb

import grpc
import jobs_pb2
import jobs_pb2_grpc

METADATA = [("authorization", f"Bearer {os.environ['WILDSETS_CLIENT_TOKEN']}")]
LEAVES = 5000

with grpc.insecure_channel(sys.argv[1].removeprefix("http://")) as channel:
    head = jobs_pb2_grpc.JobsStub(channel)

    spec = jobs_pb2.Spec(graph=jobs_pb2.Graph(vertex_count=1))
    padded = jobs_pb2.SubmitRequest(spec=spec, name="x" * (4 << 20))
    calls = [head.Submit.future(padded, metadata=METADATA) for _ in range(32)]
    assert len({call.result().id for call in calls}) == 32

    ends = [end for leaf in range(1, LEAVES + 1) for end in (0, leaf)]
    star = jobs_pb2.Spec(graph=jobs_pb2.Graph(vertex_count=LEAVES + 1, edge_ends=ends))
    job = head.Submit(jobs_pb2.SubmitRequest(spec=star), metadata=METADATA)
    list(head.Watch(jobs_pb2.WatchRequest(id=job.id, skip_rows=True), metadata=METADATA))
    parts = head.StreamCounts(jobs_pb2.CountRequest(id=job.id, by_size=True), metadata=METADATA)
    counts = [int(count) for part in parts for count in part.by_size]
    assert counts == [1, LEAVES + 1, *(comb(LEAVES, k) for k in range(1, LEAVES + 1))]
