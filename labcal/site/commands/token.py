"""`labcal token USER`: print a new API token, and nothing else."""

from argparse import ArgumentParser, Namespace

from django.utils import translation

from labcal.language import message
from labcal.site.bootstrap import open_laboratory
from labcal.site.terminal import terminal_language, worded


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER", help="the login whose roles the token has")
    parser.add_argument("--revoke", action="store_true", help="end all of this login's tokens instead")


def run(arguments: Namespace) -> int:
    open_laboratory()

    from django.core.exceptions import ValidationError

    from labcal.accounts.models import User
    from labcal.accounts.tokens import issue_token, revoke_tokens

    user = User.objects.filter(username=arguments.user).first()
    if user is None:
        text = message(
            "Nobody has the login %(login)s. An administrator sees the logins under People.", login=repr(arguments.user)
        )
        raise SystemExit(worded(text))
    try:
        if arguments.revoke:
            print(worded(message("Tokens revoked: %(count)s", count=revoke_tokens(user))))
        else:
            with translation.override(terminal_language()):
                print(issue_token(user))
    except ValidationError as refusal:
        raise SystemExit(" ".join(refusal.messages)) from refusal
    return 0
