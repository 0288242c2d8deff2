"""The queries of the comparison, on the graphs in examples/ and on generated networks."""

from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GENERATED = ROOT / "target/networks"
FAMILIES = ["connected", "metric", "convex"]


@dataclass(frozen=True)
class Case:
    graph: str
    family: str
    bound: int | None = None
    paper: str = ""
    """The rows and seconds of the paper's own algorithm, on its graph of the same shape."""
    folder: Path = ROOT / "examples"

    def __str__(self) -> str:
        return f"{self.graph} {self.family}" + (f" ≤{self.bound}" if self.bound else "")

    @property
    def path(self) -> Path:
        return self.folder / f"{self.graph}.edges"

    @property
    def arguments(self) -> list[str]:
        bound = ["--max-size", str(self.bound)] if self.bound else []
        return [str(self.path), "--family", self.family, *bound]


TABLE_2 = [
    Case("tr-70-30", "convex", 9, "5,999 in 58 s"),
    Case("tr-70-39", "convex", 9, "8,946 in 353 s"),
    Case("tr-80-35", "convex", None, "unfinished"),
    Case("tr-80-35", "convex", 10, "18,071 in 203 s"),
    Case("gr-40-100", "metric", 10, "15,077 in 87 s"),
    Case("gr-40-100", "convex", 10, "453 in 9.7 s"),
    Case("gr-40-200", "metric", 10, "247,043 in 966 s"),
    Case("gr-40-200", "convex", 10, "397 in 9 s"),
    Case("gr-80-300", "metric", 12, "unfinished"),
    Case("gr-80-300", "convex", 5, "1,643 in 38 s"),
    Case("gr-40-700", "metric", 10, "11,462 in 7 s"),
    Case("gr-40-700", "convex", 10, "65,855 in 7.1 s"),
    Case("gr-60-1700", "metric", 5, "8,976 in 5 s"),
    Case("gr-60-1700", "metric", 30, "9,003 in 5 s"),
    Case("gr-60-1700", "convex", 5, "449,855 in 121 s"),
    Case("gr-70-2360", "convex", 5, "236,953 in 63 s"),
]

UNBOUNDED = [
    Case("tr-80-35", "convex"),
    Case("karate", "metric"),
    Case("lesmis", "metric"),
    Case("lesmis", "convex"),
    Case("grid-6", "metric"),
    Case("grid-8", "metric"),
    Case("cube-5", "metric"),
    Case("gr-40-200", "metric"),
]

CONNECTED = [
    Case("karate", "connected", 9),
    Case("lesmis", "connected", 7),
    Case("cube-6", "connected", 7),
    Case("gr-80-300", "connected", 8),
    Case("grid-10", "connected", 12),
]

NETWORKS = [
    Case("hubs-1000", "connected", 6, folder=GENERATED),
    Case("hubs-1000", "metric", 5, folder=GENERATED),
    Case("hubs-1000", "convex", 5, folder=GENERATED),
    Case("hubs-10000", "connected", 5, folder=GENERATED),
    Case("hubs-10000", "metric", 4, folder=GENERATED),
    Case("hubs-10000", "convex", 4, folder=GENERATED),
    Case("hubs-20000", "connected", 4, folder=GENERATED),
    Case("hubs-20000", "convex", 3, folder=GENERATED),
]


def in_folder(folder: Path, bound: int) -> list[Case]:
    """Each family on each file NAME.edges of a folder."""
    paths = sorted(folder.glob("*.edges"))
    return [Case(path.stem, family, bound, folder=folder) for path in paths for family in FAMILIES]
