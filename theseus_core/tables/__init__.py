"""Read a user's file into a table of readings.

There are three stages. `open_cells` turns bytes into a `Grid`, `find_layout` gives each row and
column its role, and `build_table` gathers the `Table`. A layout is either plain or stated by the
user: no row or column gets its role from the size of its numbers. If a file can be understood in
two ways, a `Question` is put to the user, and her answer comes back as `Hints`.
"""
