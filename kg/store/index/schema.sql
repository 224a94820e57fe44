-- The search index. It is written into a snapshot that nobody reads yet.
-- Ranks and ids are spaced out, so that an update can put new rows between them.
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -65536;
PRAGMA temp_store = MEMORY;

-- Concepts. `rank` follows French order, so that no query has to collate.
CREATE TABLE entry (
    rank INTEGER PRIMARY KEY,
    iri TEXT NOT NULL,
    label TEXT NOT NULL,
    translations TEXT NOT NULL, -- JSON, language to label; empty if there is one label
    kind TEXT NOT NULL,
    vocabulary TEXT NOT NULL,
    notation TEXT NOT NULL,
    codes TEXT NOT NULL,
    inferred INTEGER NOT NULL,
    deprecated INTEGER NOT NULL,
    narrower_count INTEGER NOT NULL,
    initial TEXT NOT NULL, -- empty for what the A-Z index leaves out
    filed_as TEXT NOT NULL -- what it is sorted by, unless that is its label
);

-- Labels and notations. `id` follows (shelf, key): the names of a shelf that start alike are a
-- range of ids, and full-text matches come out best first with no sorting.
CREATE TABLE name (
    id INTEGER PRIMARY KEY,
    shelf INTEGER NOT NULL,
    key TEXT NOT NULL,
    entry INTEGER NOT NULL,
    text TEXT NOT NULL,
    lang TEXT NOT NULL,
    role TEXT NOT NULL
);

-- The words of each name, and its concept's facets as words that start with `_`.
CREATE VIRTUAL TABLE word USING fts5(
    words, content='', detail=none, columnsize=0, prefix='1 2', tokenize="ascii tokenchars '_'"
);

-- Each word once, to spell a prefix out.
CREATE TABLE term (word TEXT PRIMARY KEY) WITHOUT ROWID;

CREATE TABLE unordered (key TEXT, name INTEGER, PRIMARY KEY (key, name)) WITHOUT ROWID;
CREATE TABLE identifier (key TEXT, entry INTEGER, text TEXT, kind TEXT);
CREATE TABLE coding (code TEXT, entry INTEGER, inferred INTEGER, PRIMARY KEY (code, entry)) WITHOUT ROWID;
CREATE TABLE link (broader INTEGER, narrower INTEGER, PRIMARY KEY (broader, narrower)) WITHOUT ROWID;
CREATE TABLE succession (entry INTEGER, successor INTEGER, PRIMARY KEY (entry, successor)) WITHOUT ROWID;
CREATE TABLE vocabulary (name TEXT PRIMARY KEY, scheme TEXT NOT NULL);
