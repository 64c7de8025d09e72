"""`labcal password USER`: the way back in when no administrator can log in."""

from argparse import ArgumentParser, Namespace

from labcal.language import message
from labcal.site.bootstrap import open_laboratory
from labcal.site.terminal import worded


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER", help="the login; it is reactivated if need be")
    parser.add_argument("--one-step", action="store_true", help="also switch off its two-step login")


def run(arguments: Namespace) -> int:
    open_laboratory()

    from labcal.accounts.models import Role, User
    from labcal.accounts.services import recover_login
    from labcal.accounts.totp import switch_off

    person = User.objects.filter(username=arguments.user).first()
    if person is None:
        logins = ", ".join(each.username for each in User.objects.all() if Role.ADMINISTRATOR in each.roles)
        text = message(
            "Nobody has the login %(login)s. Administrators: %(logins)s.", login=arguments.user, logins=logins
        )
        raise SystemExit(worded(text))
    if arguments.one_step:
        switch_off(person, by=None)
    password = recover_login(person)
    print(
        worded(message("Log in as %(login)s with the password %(password)s", login=person.username, password=password))
    )
    return 0
