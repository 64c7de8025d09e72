"""`labcal token USER`: print a new API token, and nothing else."""

from argparse import ArgumentParser, Namespace

from labcal.site.bootstrap import open_laboratory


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
        raise SystemExit(f"Nobody has the login {arguments.user!r}. An administrator sees the logins under People.")
    try:
        print(f"Tokens revoked: {revoke_tokens(user)}" if arguments.revoke else issue_token(user))
    except ValidationError as refusal:
        raise SystemExit(" ".join(refusal.messages)) from refusal
    return 0
