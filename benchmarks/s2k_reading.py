"""Time the reading of .s2k files of 5, 16 and 50 MB, against splitting the same text into words."""

import tempfile
import time
from pathlib import Path

from platefem.formats.sap2000.tables.reader import read_tables

_HEAD = 'TABLE:  "PROGRAM CONTROL"\n   CurrUnits="KN, m, C"\n \nTABLE:  "JOINT COORDINATES"\n'


def joints_text(megabytes: int) -> str:
    rows, size = [_HEAD], 0
    while size < megabytes * 2**20:
        joint = len(rows)
        rows.append(
            f"   Joint={joint}   CoordSys=GLOBAL   CoordType=Cartesian   XorR={joint / 7} _\n"
            f'        Y={joint % 97 / 3}   Z={joint % 13}   SpecialJt=No   Notes="joint {joint}"\n'
        )
        size += len(rows[-1])
    return "".join(rows) + "END TABLE DATA\n"


def main() -> None:
    print("| MB | rows | CPU s | s per MB | × str.split |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "joints.s2k"
        for megabytes in (5, 16, 50):
            path.write_text(joints_text(megabytes))
            start = time.process_time()
            path.read_text().split()
            split = time.process_time()
            rows = len(read_tables(path)["JOINT COORDINATES"])
            seconds = time.process_time() - split
            print(
                f"| {megabytes} | {rows:,} | {seconds:.2f} | {seconds / megabytes:.3f} "
                f"| {seconds / (split - start):.0f} |"
            )


if __name__ == "__main__":
    main()
