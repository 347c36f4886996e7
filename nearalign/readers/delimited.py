"""One line of a table, as spreadsheets save it."""

import csv


def split_fields(line: str, separator: str) -> list[str]:
    """Trimmed, and without the empty fields at the end. A space stands for any run of spaces and tabs."""
    if separator == " ":
        line = line.replace("\t", " ").strip()
    if '"' in line:
        try:
            fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            fields = [line]
    else:
        fields = line.split(None if separator == " " else separator)
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields
