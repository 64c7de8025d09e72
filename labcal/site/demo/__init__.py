"""The invented laboratory of `fixtures/demo/`, entered through the services as its people would enter it."""
