"""How far a design moves when the mesh is halved, or the floor mirrored, shifted or shaken.

Exit status: 0 nothing moved by more than the tolerance; 1 something did.
"""

import argparse
import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from tests.random_designs import CHANGES, Move, changed, governing, moves, random_floor


def trial(seed: int) -> list[tuple[str, Move]]:
    tables = random_floor(seed)
    before = governing(tables)
    return [
        (change, move)
        for change in CHANGES
        for move in moves(before, governing(changed(tables, change, seed)))
    ]


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.design_steadiness", description=__doc__)
    parser.add_argument("--floors", type=int, default=200)
    parser.add_argument("--first", type=int, default=3000, help="the seed of the first floor")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.floors)
    shares, unsteady = defaultdict(list), set()
    with ProcessPoolExecutor() as pool:
        for seed, found in zip(seeds, pool.map(trial, seeds), strict=True):
            for change, move in found:
                shares[move.kind, move.what].append(move.share)
                if move.is_too_far:
                    unsteady.add(seed)
                    values = f"{move.before:.3f} to {move.after:.3f} ({move.share:.1%})"
                    print(f"floor {seed}, {change}:", *move[:3], values, flush=True)
    print(f"\n{'':52}{'values':>8}{'over 3 %':>10}{'99 % within':>13}{'worst':>8}")
    for (kind, what), own in sorted(shares.items()):
        counts = f"{len(own):8}{sum(share > 0.03 for share in own):10}"
        print(f"{kind:10}{what:42}{counts}{np.quantile(own, 0.99):13.1%}{max(own):8.1%}")
    print(f"{len(seeds) - len(unsteady)} of {len(seeds)} floors are steady")
    return int(bool(unsteady))


if __name__ == "__main__":
    sys.exit(main())
