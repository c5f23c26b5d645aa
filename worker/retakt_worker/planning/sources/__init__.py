"""From the rows of database tables to changes of orders."""
