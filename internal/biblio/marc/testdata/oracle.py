"""Reads MARC files with pymarc.

oracle.py dump FILE...   prints each file's records as one line of JSON
oracle.py time FILE      prints the seconds that reading the file takes
"""

import json
import sys
import time

import pymarc


def read(path, visit):
    if path.endswith(".xml"):
        pymarc.map_xml(visit, path)
        return
    with open(path, "rb") as file:
        for record in pymarc.MARCReader(file, force_utf8="utf8_without" in path, hide_utf8_warnings=True):
            visit(record)


def lines(record):
    yield str(record.leader)
    for field in record.fields:
        if field.is_control_field():
            yield f"{field.tag}|{field.data}"
        else:
            yield f"{field.tag}|{''.join(field.indicators)}" + "".join(f"|{s.code}{s.value}" for s in field.subfields)


if sys.argv[1] == "time":
    start = time.perf_counter()
    read(sys.argv[2], lambda record: None)
    print(time.perf_counter() - start)
else:
    for path in sys.argv[2:]:
        records = []
        read(path, lambda record: records.append(list(lines(record))))
        print(json.dumps(records))
