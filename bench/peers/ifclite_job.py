"""From a path to a pandas frame with a row for each property, through ifclite-geom's `entity_data`.

Prints the count of rows and the seconds taken. Units are not converted.
"""

import sys
import time
from pathlib import Path

import ifclite_geom
import pandas


def main() -> None:
    began = time.perf_counter()
    rows = [
        (entity["global_id"], id, entity["ifc_type"], entity["name"], group["name"], member["name"], member["value"])
        for id, entity in ifclite_geom.entity_data(Path(sys.argv[1]).read_bytes())["entities"].items()
        for groups, members in (("property_sets", "properties"), ("quantity_sets", "quantities"))
        for group in entity[groups]
        for member in group[members]
    ]
    frame = pandas.DataFrame(rows, columns=["guid", "id", "entity", "name", "set", "property", "value"])
    print(len(frame), time.perf_counter() - began)


if __name__ == "__main__":
    main()
