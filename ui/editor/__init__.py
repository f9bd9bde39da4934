"""The editable tables: what each shows of a Shop, and how its edits reach the server."""
