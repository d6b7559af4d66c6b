CREATE TABLE IF NOT EXISTS customers (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    type TEXT NOT NULL,
    -- It goes into a mail's header, so it may hold no space or line break.
    email TEXT NOT NULL CHECK (email NOT GLOB '*[^!-~]*')
);
CREATE TABLE IF NOT EXISTS stock (item TEXT PRIMARY KEY, units INTEGER NOT NULL);
CREATE TABLE IF NOT EXISTS orders (
    number INTEGER PRIMARY KEY,
    customer TEXT NOT NULL REFERENCES customers,
    item TEXT NOT NULL REFERENCES stock
);
CREATE INDEX IF NOT EXISTS orders_by_customer ON orders (customer);
-- The orders whose confirmation has not been sent.
CREATE TABLE IF NOT EXISTS outbox (number INTEGER PRIMARY KEY REFERENCES orders);

INSERT OR IGNORE INTO customers VALUES
    ('mary', 'Mary', 'regular', 'mary@example.com'),
    ('marie', 'Marie', 'french', 'marie@example.com'),
    ('acme', 'Acme & Sons', 'wholesale', 'acme@example.com');
INSERT OR IGNORE INTO stock VALUES ('tea', 1000), ('teapot', 1);
