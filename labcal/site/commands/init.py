"""`labcal init`: an empty laboratory with its first administrator."""

from argparse import ArgumentParser, Namespace

from labcal.site.bootstrap import has_laboratory, migrate, open_home
from labcal.site.home import home_folder


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--name", default="Calibration laboratory", help="the laboratory's name; editable later")
    parser.add_argument("--admin", default="admin", help="the first administrator's login; default: admin")


def run(arguments: Namespace) -> int:
    open_home()
    if has_laboratory():
        raise SystemExit(f"{home_folder()} already holds a laboratory. Nothing was changed.")
    migrate()

    from django.core.exceptions import ValidationError

    from labcal.accounts.services import found_laboratory, new_password
    from labcal.certificates.proof.keys import signer

    password = new_password()
    try:
        found_laboratory(name=arguments.name, username=arguments.admin, password=password)
    except ValidationError as refusal:
        raise SystemExit(" ".join(refusal.messages)) from refusal
    print(f"The laboratory is ready in {home_folder()}.")
    try:
        if signer().is_self_signed:
            print("Its signing key is self-signed. An administrator can install another under Signing key.")
    except ValidationError as refusal:
        print(" ".join(refusal.messages))
    print(f"Run `labcal serve` and log in as {arguments.admin} with the password {password}")
    return 0
