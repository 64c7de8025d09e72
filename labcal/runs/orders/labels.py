import re


def token_in(scanned: str) -> str:
    """The token in the address on a label, whatever the site was called when the label was printed."""
    found = re.search(r"/c/([\w-]+)/?\Z", scanned.strip(), re.ASCII)
    return found[1] if found else ""
