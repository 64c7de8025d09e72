"""The measurement model: its text, its tree, and the program that is compiled from it."""

from labcal.metrology.model.parser import FUNCTIONS, parse
from labcal.metrology.model.tree import (
    Call,
    Equation,
    Name,
    Negation,
    Node,
    Number,
    Pi,
    Power,
    Product,
    Sum,
    children,
    free_names,
    names_used,
    walk,
)

__all__ = [
    "FUNCTIONS",
    "Call",
    "Equation",
    "Name",
    "Negation",
    "Node",
    "Number",
    "Pi",
    "Power",
    "Product",
    "Sum",
    "children",
    "free_names",
    "names_used",
    "parse",
    "walk",
]
