CREATE TABLE IF NOT EXISTS customers (id TEXT PRIMARY KEY, name TEXT NOT NULL, type TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS stock (item TEXT PRIMARY KEY, units INTEGER NOT NULL);
CREATE TABLE IF NOT EXISTS orders (
    number INTEGER PRIMARY KEY,
    customer TEXT NOT NULL REFERENCES customers,
    item TEXT NOT NULL REFERENCES stock
);
CREATE INDEX IF NOT EXISTS orders_by_customer ON orders (customer);

INSERT OR IGNORE INTO customers VALUES
    ('mary', 'Mary', 'regular'),
    ('marie', 'Marie', 'french'),
    ('acme', 'Acme & Sons', 'wholesale');
INSERT OR IGNORE INTO stock VALUES ('tea', 1000), ('teapot', 1);
