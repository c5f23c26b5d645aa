"""A revision as a planner reads it: tables, workbooks, the HTML report and the page."""
