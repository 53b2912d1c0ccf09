-- 'about' is JSON, 'definitions' is the repository client's own, and 'live' has a bit for each record's number.
CREATE TABLE state (name TEXT PRIMARY KEY, value BLOB NOT NULL) STRICT;

-- One row for each query that has been pulled.
CREATE TABLE pulls (
    query    TEXT PRIMARY KEY, -- JSON
    progress TEXT NOT NULL,    -- JSON
    members  BLOB NOT NULL,    -- a bit for each record that the query has found
    seen     BLOB NOT NULL     -- the same for the list that is under way
) STRICT;

CREATE TABLE records (
    number    INTEGER PRIMARY KEY, -- a record that changes gets a new one
    id        TEXT NOT NULL UNIQUE,
    type      TEXT NOT NULL,
    title_key TEXT NOT NULL,
    created   INTEGER NOT NULL,    -- milliseconds since 1970, or 0
    modified  INTEGER NOT NULL,
    terms     INTEGER NOT NULL,    -- their CRC-32, which changes with the definitions
    packed    BLOB NOT NULL
) STRICT;

-- The index. A segment is 32,768 numbers; its terms are in order, a few kilobytes to a block.
CREATE TABLE blocks (segment INTEGER NOT NULL, last BLOB NOT NULL, terms BLOB NOT NULL, UNIQUE (segment, last)) STRICT;

-- A segment's records in some order, their dates, or their values at a path. Those of paths are made when first asked for.
CREATE TABLE columns (
    segment INTEGER NOT NULL,
    name    TEXT NOT NULL,
    size    INTEGER NOT NULL, -- how many numbers the segment had given out
    packed  BLOB NOT NULL,
    UNIQUE (segment, name)
) STRICT;
