-- One row: the number of the last write. It is 0 until the catalogue is first used.
CREATE TABLE clock (revision INTEGER NOT NULL) STRICT;
INSERT INTO clock VALUES (0);

CREATE TABLE types (
    number     INTEGER PRIMARY KEY,
    name       TEXT NOT NULL UNIQUE,
    digest     TEXT NOT NULL,    -- of the definition or the pool, so that other processes notice a new one
    language   TEXT NOT NULL,    -- says how to read the definition
    family     TEXT NOT NULL,    -- a Cora type's record type; else ''
    system     INTEGER NOT NULL, -- 1 for Cora's own machinery, which searches leave out
    definition BLOB NOT NULL     -- empty for a Cora type
) STRICT;

-- Cora's definitions, once for all the types that have the digest. Gzipped JSON Lines.
CREATE TABLE pools (digest TEXT PRIMARY KEY, definitions BLOB NOT NULL) STRICT;

-- Apart from the types, so that a new record does not rewrite a large definition.
CREATE TABLE totals (type TEXT PRIMARY KEY, records INTEGER NOT NULL) STRICT, WITHOUT ROWID;

-- The last number given out after each prefix of an id.
CREATE TABLE counters (prefix TEXT PRIMARY KEY, last INTEGER NOT NULL) STRICT, WITHOUT ROWID;

CREATE TABLE records (
    revision       INTEGER PRIMARY KEY, -- of the last write, so that the newest are read first with no sorting
    first_revision INTEGER NOT NULL,
    id             TEXT NOT NULL UNIQUE,
    id_key         TEXT NOT NULL,
    type           TEXT NOT NULL,
    title_key      TEXT NOT NULL,
    title          TEXT NOT NULL,
    created_at     INTEGER NOT NULL, -- milliseconds since 1970
    created_by     TEXT NOT NULL,
    modified_at    INTEGER NOT NULL,
    modified_by    TEXT NOT NULL,
    content        TEXT NOT NULL
) STRICT;
CREATE INDEX records_by_type ON records (type);
CREATE INDEX records_by_creation ON records (first_revision, type);
CREATE INDEX records_by_id ON records (id_key, type);
CREATE INDEX records_by_title ON records (title_key, id_key, type);

CREATE TABLE links (source TEXT, target TEXT, PRIMARY KEY (source, target)) STRICT, WITHOUT ROWID;
CREATE INDEX links_by_target ON links (target);

-- The rowid is the record's revision. Terms arrive folded, some with a mark before them.
CREATE VIRTUAL TABLE words USING fts5 (
    terms, content = '', contentless_delete = 1, detail = none,
    prefix = '1 2 3 4', tokenize = "ascii tokenchars '_^@#'"
);
