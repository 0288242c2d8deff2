"""Checks that gRPC's own Python client, as it comes, can count by shape and by orbit."""

# The two jobs_pb2 modules exist only once they have been generated.
# mypy: disable-error-code="import-not-found,import-untyped"

import os
import sys

import grpc
import jobs_pb2
import jobs_pb2_grpc

METADATA = [("authorization", f"Bearer {os.environ['WILDSETS_CLIENT_TOKEN']}")]
LENGTH = 600

with grpc.insecure_channel(sys.argv[1].removeprefix("http://")) as channel:
    head = jobs_pb2_grpc.JobsStub(channel)
    ends = [end % LENGTH for v in range(LENGTH) for end in (v, v + 1)]
    cycle = jobs_pb2.Graph(vertex_count=LENGTH, edge_ends=ends)
    spec = jobs_pb2.Spec(graph=cycle, query=jobs_pb2.Query(min_size=2, max_size=3), by_orbit=True)
    job = head.Submit(jobs_pb2.SubmitRequest(spec=spec), metadata=METADATA)
    list(head.Watch(jobs_pb2.WatchRequest(id=job.id, skip_rows=True), metadata=METADATA))
    first, *rest = head.StreamShapes(jobs_pb2.JobRequest(id=job.id), metadata=METADATA)
    assert first.job.state == jobs_pb2.STATE_DONE
    assert [(shape.name, int(shape.count)) for shape in first.by_shape] == [("K2", LENGTH), ("P3", LENGTH)]
    lines = [(line.vertex, list(line.counts)) for part in rest for line in part.by_orbit]
    assert lines == [(v, ["2", "2", "1", "0"]) for v in range(LENGTH)]

    spec.by_vertex = True
    try:
        head.Submit(jobs_pb2.SubmitRequest(spec=spec), metadata=METADATA)
    except grpc.RpcError as error:
        assert error.code() == grpc.StatusCode.INVALID_ARGUMENT and "by_vertex" in error.details()
    else:
        sys.exit("a job by orbit and by vertex was accepted")
