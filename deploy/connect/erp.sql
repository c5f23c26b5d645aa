-- An invented order system with headers and lines, for the guide in docs/sources.md.
CREATE TABLE sale (
    id serial PRIMARY KEY,
    state text NOT NULL,  -- draft, confirmed, processing, done or cancelled
    delivery_date date
);
CREATE TABLE sale_line (
    id serial PRIMARY KEY,
    sale_id integer REFERENCES sale (id),
    line_type text NOT NULL DEFAULT 'line',  -- or 'comment'
    product_code text,
    quantity numeric(12, 3),
    delivered numeric(12, 3) NOT NULL DEFAULT 0
);

INSERT INTO sale (state, delivery_date) VALUES
    ('confirmed', '2027-01-08'),
    ('processing', '2027-01-12'),
    ('draft', '2027-01-15');
INSERT INTO sale_line (sale_id, product_code, quantity, delivered) VALUES
    (1, 'board', 120, 0),
    (1, 'frame', 40, 0),
    (2, 'panel', 90, 30),
    (3, 'board', 60, 0);
INSERT INTO sale_line (sale_id, line_type) VALUES (1, 'comment');
