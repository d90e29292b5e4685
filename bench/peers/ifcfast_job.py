"""From a path to a pandas frame with a row for each property, through ifcfast, without its cache on the disk.

Prints the count of rows and the seconds taken.
"""

import sys
import time

import ifcfast
import pandas


def main() -> None:
    began = time.perf_counter()
    model = ifcfast.open(sys.argv[1], use_cache=False, write_cache=False)
    frame = pandas.concat([model.psets, model.quantities])
    print(len(frame), time.perf_counter() - began)


if __name__ == "__main__":
    main()
