"""Harvests a provider with Sickle: sickle_harvest.py URL [FILE].

With a file it writes a line of JSON for each record, as `kartotek export` does. It prints the count.
"""

import json
import sys

from sickle import Sickle


def main(url: str, path: str | None = None) -> None:
    records = Sickle(url).ListRecords(metadataPrefix="oai_dc", ignore_deleted=True)
    if path is None:
        print(sum(1 for _ in records))
        return
    count = 0
    with open(path, "w", encoding="utf-8") as output:
        for record in records:
            header = record.header
            line = {
                "id": header.identifier,
                "type": "oai_dc",
                "modified": header.datestamp,
                "sets": header.setSpecs,
                "content": record.metadata,
            }
            output.write(json.dumps(line, ensure_ascii=False) + "\n")
            count += 1
    print(count)


if __name__ == "__main__":
    main(*sys.argv[1:])
