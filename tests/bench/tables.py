"""Prints Markdown tables."""

from measure import Cost


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|---" * len(headings) + "|")


def shown(cost: Cost) -> str:
    return f"{cost.seconds:.3f} s" + (f", {cost.file_megabytes:.2f} MB" if cost.file_megabytes else "")
