import re

from django.test import Client

from labcal.accounts.models import User
from labcal.audit.models import Entry
from tests.laboratory import PASSWORD
from tests.mail.post import link_in

NEW = "another long password"


def shown_link(response):
    return re.search(r'value="http://testserver(/invitations/\S+)"', response.text)[1]


def set_password(link):
    return Client().post(link, {"new_password1": NEW, "new_password2": NEW}).status_code


def logs_in(login, password):
    return Client().post("/login/", {"username": login, "password": password}).status_code == 302


def test_person_is_invited_given_another_role_deactivated_and_let_back_in(lab):
    admin, eva = lab.client(lab.admin), {"name": "Eva", "email": "Eva@lab.example", "roles": ["technician"]}
    link = shown_link(admin.post("/people/new/", eva))
    assert [set_password(link), set_password(link)] == [302, 404]
    assert logs_in("eva@lab.example", NEW)
    assert "already has the login" in admin.post("/people/new/", eva).text

    page = f"/people/{User.objects.get(name='Eva').pk}/"
    assert "needs a job title" in admin.post(page, eva | {"roles": ["signatory"]}).text
    admin.post(page, eva | {"roles": ["signatory"], "function": "Head"})
    assert User.objects.get(name="Eva").roles == ["signatory"]
    admin.post(f"{page}deactivate/")
    assert not logs_in("eva@lab.example", NEW)
    set_password(shown_link(admin.post(f"{page}link/")))
    assert logs_in("eva@lab.example", NEW)
    assert Entry.objects.filter(action="Link to set a password shown", actor="admin").count() == 2


def test_administrator_cannot_give_up_their_own_role(lab):
    response = lab.client(lab.admin).post(f"/people/{lab.admin.pk}/", {"name": "A", "roles": ["technician"]})
    assert "your own access" in response.text


def test_forgotten_password_answers_everybody_alike_and_mails_once(lab, post, monkeypatch):
    assert "Ask its administrator" in Client().get("/password/forgotten/").text
    monkeypatch.setattr("labcal.invitations.people.uses_server", lambda: True)
    User.objects.filter(pk=lab.technician.pk).update(email="t@lab.example")
    answers = set()
    for login in ("nobody", "T@lab.example", lab.technician.username, "admin"):
        response = Client().post("/password/forgotten/", {"login": login}, follow=True)
        answers.add(re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", response.text))
    assert len(answers) == 1
    (letter,) = post()
    assert User.objects.get(pk=lab.technician.pk).check_password(PASSWORD)
    set_password(link_in(letter))
    assert logs_in(lab.technician.username, NEW)
