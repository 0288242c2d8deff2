"""Generated networks with hubs and triangles, which are the same on every machine."""

import random
from pathlib import Path

SHAPES = {"hubs-1000": (1000, 4), "hubs-10000": (10000, 2), "hubs-20000": (20000, 6)}
"""The vertices of each, and the links that a new vertex makes."""


def network(vertices: int, links: int) -> str:
    """Edges with hubs and triangles: a new vertex picks others by degree, and at times their neighbours."""
    rng = random.Random(vertices)
    ends = [0, 1]
    neighbours: dict[int, list[int]] = {0: [1], 1: [0]}
    for new in range(2, vertices):
        picked = [rng.choice(ends)]
        while len(picked) < links:
            picked.append(rng.choice(neighbours[picked[-1]] if rng.random() < 0.4 else ends))
        neighbours[new] = sorted(set(picked))
        for old in neighbours[new]:
            neighbours[old].append(new)
            ends += [old, new]
    return "".join(f"{u} {v}\n" for u, v in zip(ends[::2], ends[1::2]))


def write(folder: Path) -> None:
    """Writes each network to the folder, as NAME.edges."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, shape in SHAPES.items():
        (folder / f"{name}.edges").write_text(network(*shape))
