"""A new tenant with a key, for the tests of tenants and webhooks."""

import itertools

_serial = itertools.count(1)


class Tenant:
    def __init__(self, centre, **options):
        serial = next(_serial)
        self.centre = centre
        self.name = f"tenant-{serial}-x"
        self.path = f"/admin/v1/tenants/{self.name}"
        self.number = str(3700 + serial)
        centre.admin("POST", "/admin/v1/tenants", {"name": self.name, **options}).expect(201)
        made = centre.admin("POST", f"{self.path}/keys").expect(201)
        self.key, self.key_id = made["api_key"], made["id"]

    def take_number(self):
        self.centre.admin("PUT", f"/admin/v1/numbers/{self.number}", {"tenant": self.name}).expect(200)
        return self.number

    def change(self, **options):
        return self.centre.admin("PATCH", self.path, options).expect(200)

    def rest(self, method, path, body=None, headers=None):
        return self.centre.rest(method, path, body, headers, key=self.key)

    def get(self, path):
        return self.rest("GET", path).expect(200)

    def offer(self, to, headers=None, **fields):
        """The response to a submission, whatever it is. Write `from` as from_."""
        body = {"to": to, "text": "Bonjour", **{k.rstrip("_"): v for k, v in fields.items()}}
        return self.rest("POST", "/v1/messages", body, headers)

    def deliver(self, to, **fields):
        message = self.offer(to, **fields).expect(202)
        return self.centre.wait_status(message["id"], "delivered", key=self.key)
