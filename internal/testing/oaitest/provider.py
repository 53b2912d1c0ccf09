"""Serves a few records through oai-repo on loopback, and prints the base URL.

Each line on standard input is a record as JSON, which is stored and then acknowledged with a line.
The provider stops when standard input ends.
"""

import json
import sys
import threading
from dataclasses import dataclass
from datetime import datetime, timezone
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import oai_repo
from lxml import etree

OAI_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
DC = "http://purl.org/dc/elements/1.1/"
SETS = {"letters": "Letters", "maps": "Maps & charts"}


@dataclass
class Item:
    title: str
    set_spec: str
    changed: datetime


class Shelf(oai_repo.DataInterface):
    limit = 10

    def __init__(self, base_url: str) -> None:
        self.base_url = base_url
        self.items: dict[str, Item] = {}
        # oai-repo refuses the tokens of an earlier edition.
        self.edition = 1

    def get_identify(self) -> oai_repo.Identify:
        return oai_repo.Identify(
            repository_name="Shelf",
            base_url=self.base_url,
            admin_email=["admin@example.org"],
            earliest_datestamp="2020-01-01T00:00:00Z",
            deleted_record="no",
            granularity="YYYY-MM-DDThh:mm:ssZ",
        )

    def is_valid_identifier(self, identifier: str) -> bool:
        return identifier in self.items

    def get_metadata_formats(self, identifier: str | None = None) -> list[oai_repo.MetadataFormat]:
        return [oai_repo.MetadataFormat("oai_dc", "http://www.openarchives.org/OAI/2.0/oai_dc.xsd", OAI_DC)]

    def get_record_header(self, identifier: str) -> oai_repo.RecordHeader:
        item = self.items[identifier]
        return oai_repo.RecordHeader(identifier, item.changed, [item.set_spec])

    def get_record_metadata(self, identifier: str, metadataprefix: str) -> etree._Element:
        root = etree.Element(f"{{{OAI_DC}}}dc", nsmap={"oai_dc": OAI_DC, "dc": DC})
        etree.SubElement(root, f"{{{DC}}}title").text = self.items[identifier].title
        return root

    def get_record_abouts(self, identifier: str) -> list[etree._Element]:
        return []

    def list_set_specs(self, identifier: str | None = None, cursor: int = 0) -> tuple[list[str], None, None]:
        return list(SETS), None, None

    def get_set(self, setspec: str) -> oai_repo.Set:
        return oai_repo.Set(setspec, SETS[setspec], [])

    def list_identifiers(
        self,
        metadataprefix: str,
        filter_from: datetime | None = None,
        filter_until: datetime | None = None,
        filter_set: str | None = None,
        cursor: int = 0,
    ) -> tuple[list[str], int, int]:
        found = [
            identifier
            for identifier, item in list(self.items.items())
            if (filter_from or item.changed) <= item.changed <= (filter_until or item.changed)
            and filter_set in (None, item.set_spec)
        ]
        return found[cursor : cursor + self.limit], len(found), self.edition


class Handler(BaseHTTPRequestHandler):
    repository: oai_repo.OAIRepository

    def do_GET(self) -> None:
        body = bytes(self.repository.process(dict(parse_qsl(urlsplit(self.path).query))))
        self.send_response(200)
        self.send_header("Content-Type", "text/xml")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        pass


def main() -> None:
    server = HTTPServer(("127.0.0.1", 0), Handler)
    shelf = Shelf(f"http://127.0.0.1:{server.server_port}/oai")
    Handler.repository = oai_repo.OAIRepository(shelf)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(shelf.base_url, flush=True)
    for line in sys.stdin.buffer:
        sent = json.loads(line)
        changed = datetime.fromtimestamp(sent["changed"], timezone.utc)
        shelf.items[sent["id"]] = Item(sent["title"], sent["set"], changed)
        shelf.edition += 1
        print("stored", flush=True)


if __name__ == "__main__":
    main()
