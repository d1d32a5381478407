"""scripts/check-includes refuses each thing that it is meant to."""

import subprocess

import pytest

from harness import ROOT


@pytest.mark.parametrize("files, complaint", [
    ({"gateway/sms/a.c": '#include "gateway/base/b.h"'}, ""),
    ({"gateway/sms/a.c": '#include "gateway/model/b.h"'}, "not allowed in gateway/sms"),
    ({"gateway/service/deliver/a.c": '#include "gateway/service/accept/b.h"'}, "not allowed"),
    ({"northbound/a.c": '#include "gateway/store/b.h"'}, "not allowed in northbound"),
    ({"northbound/a.c": "store_lock(store);"}, "calls no store function"),
    ({"gateway/admin/a.c": "#include <libpq-fe.h>"}, "speaks SQL"),
    ({"gateway/admin/a.c": "message->stage = other;"}, "assigns a stage"),
    ({"gateway/admin/a.c": "message.status = STATUS_SENT;"}, "assigns a stage"),
    ({"gateway/store/a.c": "\"UPDATE message SET status = 'sent'\""}, "assigns a stage"),
    ({"gateway/store/a.c": '"UPDATE message SET due_at = $1,"\n" stage = $2"'}, "assigns a stage"),
    ({"gateway/sms/a.c": '#include "gateway/sms/b.h"', "gateway/sms/b.c": '#include "gateway/sms/c.h"',
      "gateway/sms/c.h": '#include "gateway/sms/a.h"'}, "in a circle")])
def test_tree(tmp_path, files, complaint):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    done = subprocess.run([ROOT / "scripts/check-includes", tmp_path], capture_output=True, text=True)
    assert complaint in done.stdout and done.returncode == bool(complaint)
