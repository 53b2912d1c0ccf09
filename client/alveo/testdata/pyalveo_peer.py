"""Work on a stand-in through the makers' client, and print what it read as JSON.

usage: pyalveo_peer.py FOLDER VERSION

FOLDER holds the alveo.config that names the stand-in, and gets the cache.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

import pyalveo

DC = "http://purl.org/dc/terms/"


def status_of(call: Callable[[], object]) -> int:
    try:
        call()
    except pyalveo.APIError as error:
        return int(error.http_status_code)
    return 200


def main(folder: Path, version: str) -> None:
    client = pyalveo.Client(configfile=str(folder / "alveo.config"), cache_dir=str(folder / "cache"), use_cache=False, update_cache=False)
    if urlsplit(client.api_url).hostname != "127.0.0.1":
        sys.exit("this writes and deletes records: give it a stand-in on 127.0.0.1")
    assert client.get_api_version() == version
    catalog = client.api_url + "/catalog/"

    client.create_collection("logs", {"@context": client.context, "@type": "http://purl.org/dc/dcmitype/Collection", DC + "title": "Logs"})
    item = client.add_text_item(catalog + "logs", "day-1", {DC + "title": "Day 1", DC + "creator": ["Captain", "Mate"]}, "Eight bells.\n")
    client.modify_item(item, {DC + "title": "First day"})
    (folder / "up.wav").write_bytes(b"RIFF\x00\xff")
    client.add_document(item, "up.wav", {"dcterms:extent": 6}, file=str(folder / "up.wav"))
    client.add_document(item, "in.txt", {"dcterms:extent": 6}, content="Calm.")
    client.add_document(item, "far.wav", {}, docurl="file:///data/far.wav")
    client.add_to_item_list_by_name([item, catalog + "letters/l-001"], "Draft")
    listed = client.rename_item_list(client.get_item_list_by_name("Draft").url(), "Ships")
    client.delete_item(catalog + "letters/l-003")

    letter = client.get_item(catalog + "letters/l-001")
    annotations = letter.get_annotations(label="NN")["alveo:annotations"]
    table = client.sparql_query("letters", f"select ?o where {{ ?s <{DC}created> ?o }}")
    print(json.dumps({
        "collections": sorted(name for name, _ in client.get_collections()),
        "hits": [url.removeprefix(catalog) for url in client.search_metadata("collection_name:letters")],
        "listed": [url.removeprefix(catalog) for url in listed],
        "text": letter.get_primary_text().decode(),
        "document": letter.get_document(1).get_content().decode(),
        "starts": [annotation["start"] for annotation in annotations],
        "types": letter.get_annotation_types(),
        "years": [row["o"]["value"] for row in table["results"]["bindings"]],
        "edit": status_of(lambda: client.modify_collection_metadata(catalog + "logs", {DC + "title": "Ships' logs"})),
        "removal": status_of(lambda: client.delete_document(catalog + "letters/l-002/document/l-002-plain.txt")),
    }))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
