"""The editable tables: what each shows of a Shop, and what each edit does to it."""
