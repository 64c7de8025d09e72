"""`labcal init`: an empty laboratory with its first administrator."""

from argparse import ArgumentParser, Namespace

from django.utils import translation

from labcal.language import message
from labcal.site.bootstrap import has_laboratory, migrate, open_home
from labcal.site.home import home_folder
from labcal.site.terminal import terminal_language, worded


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--name", default="Calibration laboratory", help="the laboratory's name; editable later")
    parser.add_argument("--admin", default="admin", help="the first administrator's login; default: admin")
    parser.add_argument(
        "--language",
        type=lambda code: code.lower().replace("_", "-"),
        choices=["en", "pt-br"],
        help="of the laboratory's documents and the administrator's pages; default: en, and pages follow the browser",
    )


def run(arguments: Namespace) -> int:
    open_home()
    if has_laboratory():
        text = message("%(folder)s already holds a laboratory. Nothing was changed.", folder=home_folder())
        raise SystemExit(worded(text))
    migrate()
    with translation.override(terminal_language()):
        return _found(arguments)


def _found(arguments: Namespace) -> int:
    from django.core.exceptions import ValidationError

    from labcal.accounts.services import found_laboratory, new_password
    from labcal.certificates.proof.keys import signer

    password = new_password()
    try:
        found_laboratory(
            name=arguments.name, username=arguments.admin, password=password, language=arguments.language or ""
        )
    except ValidationError as refusal:
        raise SystemExit(" ".join(refusal.messages)) from refusal
    print(worded(message("The laboratory is ready in %(folder)s.", folder=home_folder())))
    try:
        if signer().is_self_signed:
            text = message("Its signing key is self-signed. An administrator can install another under Signing key.")
            print(worded(text))
    except ValidationError as refusal:
        print(" ".join(refusal.messages))
    text = message(
        "Run `labcal serve` and log in as %(login)s with the password %(password)s",
        login=arguments.admin,
        password=password,
    )
    print(worded(text))
    return 0
