"""On-demand services and the subscription store, from REST to a YD/T telephone's screen."""

import itertools
import json
import re

import pytest

from harness import e164, fresh_number, run, wait_until
from tenancy import Tenant

UPLINKS = {"fsk": "01990050", "dtmf": "01990051"}
codes = itertools.count(1000)
ASK = {"id": "a", "kind": "confirm", "text": "好？"}


def telephone(uplink="fsk"):
    return fresh_number(UPLINKS[uplink])


def dial(centre, number, service, *answers, **more):
    body = {"service": service, "answers": answers, **more}
    return centre.sim("POST", f"/phones/{number}/dial", body).expect(200)


def screens(call):
    return [screen["text"] for screen in call["dialogue"]]


def answers_from(rest, number):
    """rest is that of the demo or of another tenant."""
    messages = rest("GET", "/v1/messages?direction=in").expect(200)["messages"]
    return [json.loads(each["text"]) for each in messages if each["from"] == e164(number)]


def wait_answers(rest, number):
    """The scheduler fills the inbox, which can be after the call has ended."""
    return wait_until(lambda: answers_from(rest, number), "the answers")


def owner_of(demo, *steps, **fields):
    """A new tenant, and the code of its menu."""
    tenant, code = Tenant(demo), next(codes)
    menu = {"title": "测试", "number": tenant.take_number(), "steps": list(steps), "listed": False, **fields}
    assert tenant.rest("PUT", f"/v1/menus/{code}", menu).expect(200) == {**menu, "code": code}
    return tenant, code


@pytest.mark.parametrize("uplink", UPLINKS)
def test_the_demos_menu_gives_its_content(demo, uplink):
    number = telephone(uplink)
    call = dial(demo, number, 0, 1, 2)
    assert screens(call) == ["业务菜单", "请选择城市", "发送成功"] and call["reason"] is None
    assert call["dialogue"][1]["options"] == ["北京", "上海", "订阅"]
    assert wait_answers(demo.rest, number) == [{"service": 100, "answers": {"city": "shanghai"}}]
    item, = demo.wait_inbox(number)
    assert item["text"].startswith("上海")
    assert item["subscription"] == {"provider": "demo", "service": "100", "title": "天气预报"}


def test_a_live_call_waits_for_each_answer(demo):
    number = telephone()
    path = f"/phones/{number}/answer"
    demo.sim("POST", path, {"answers": [1]}).expect(409)
    assert dial(demo, number, 0, live=True)["waiting"]
    assert screens(dial(demo, number, 0, 1, live=True)) == ["业务菜单", "请选择城市"]
    demo.sim("POST", path, {"answers": [1, 2]}).expect(422)
    assert "waiting" not in demo.sim("POST", path, {}).expect(200)
    assert answers_from(demo.rest, number) == []


@pytest.mark.parametrize("uplink", UPLINKS)
@pytest.mark.parametrize("sure, last", [(True, "订阅成功"), (False, "发送成功")])
def test_every_kind_of_question(demo, uplink, sure, last):
    number = telephone(uplink)
    call = dial(demo, number, 100, 3, [3, 1], "100080", sure)
    assert [screen["kind"] for screen in call["dialogue"]] == [
        "menu", "choices", "input", "confirm", "notice"]
    assert screens(call)[-1] == last
    assert wait_answers(demo.rest, number) == [{"service": 100, "answers": {
        "city": "subscribe", "topics": ["气温", "空气质量"], "postcode": "100080", "sure": sure}}]


@pytest.mark.parametrize("answers, last", [((4,), "发送失败"), ((3, [], "10008"), "发送失败"),
                                           ((3, [], "10008x"), "发送失败"), ((3,), "请选择内容")])
def test_a_wrong_answer_or_a_hang_up_sends_nothing(demo, answers, last):
    number = telephone()
    assert screens(dial(demo, number, 100, *answers))[-1] == last
    assert answers_from(demo.rest, number) == []


def test_unknown_codes_callers_and_telephones(demo):
    assert screens(dial(demo, telephone(), 4294967295)) == ["无此业务"]
    assert screens(dial(demo, telephone(), 100, anonymous=True)) == ["发送失败"]
    demo.sim("POST", f"/phones/{fresh_number()}/dial", {}).expect(409)


def test_a_menu_and_its_answers_are_one_tenants(demo):
    tenant, code = owner_of(demo, {"id": "name", "kind": "input", "text": "姓名"})
    path, number = f"/v1/menus/{code}", telephone("dtmf")
    mine = {"title": "x", "number": "3600", "steps": [ASK]}
    demo.rest("PUT", path, mine).expect(409)
    demo.rest("GET", path).expect(404)
    demo.rest("DELETE", path).expect(404)
    assert tenant.rest("PUT", path, mine).expect(403)["field"] == "number"
    assert tenant.get("/v1/menus") == {"menus": [{"code": code, "title": "测试", "listed": False}]}
    tenant.rest("PUT", path, tenant.get(path)).expect(200)

    dial(demo, number, code, '张"三')
    assert wait_answers(tenant.rest, number) == [{"service": code, "answers": {"name": '张"三'}}]
    demo.admin("DELETE", f"/admin/v1/numbers/{tenant.number}").expect(204)
    demo.admin("PUT", f"/admin/v1/numbers/{tenant.number}", {"tenant": "demo"}).expect(200)
    assert screens(dial(demo, number, code, "x")) == ["发送失败"]
    assert answers_from(demo.rest, number) == []
    demo.admin("DELETE", f"{tenant.path}/menus/{code}").expect(204)
    assert screens(dial(demo, number, code)) == ["无此业务"]


def test_answers_are_not_kept_when_the_content_is_refused(demo):
    tenant, code = owner_of(demo, {"kind": "content", "text": "内容"})
    tenant.change(destinations=["mobile"])
    number = telephone()
    assert screens(dial(demo, number, code)) == ["发送失败"]
    assert answers_from(tenant.rest, number) == []


def test_the_list_has_pages_and_leaves_out_a_suspended_tenant(demo):
    tenant, _ = owner_of(demo, ASK)
    for serial in range(9):
        menu = {"title": f"业务{serial}", "number": tenant.number,
                "steps": [{"kind": "notice", "text": f"这是{serial}"}]}
        tenant.rest("PUT", f"/v1/menus/{next(codes)}", menu).expect(200)
    first, second, notice = dial(demo, telephone(), 0, 9, 2)["dialogue"]
    assert first["options"] == ["天气预报", *(f"业务{serial}" for serial in range(7)), "更多"]
    assert (second["options"], notice["text"]) == (["业务7", "业务8"], "这是8")
    tenant.change(suspended=True)
    assert dial(demo, telephone(), 0)["dialogue"][0]["options"] == ["天气预报"]


def test_the_largest_question_fits_the_line(demo):
    step = {"id": "a", "kind": "menu", "text": "题" * 11 + "x", "options": ["选项一"] * 32}
    tenant, code = owner_of(demo, step)
    assert screens(dial(demo, telephone(), code, 32)) == [step["text"], "发送成功"]
    menu = {**tenant.get(f"/v1/menus/{code}"), "steps": [{**step, "text": "题" * 12}]}
    assert "251 bytes" in tenant.rest("PUT", f"/v1/menus/{code}", menu).expect(422)["detail"]


@pytest.mark.parametrize("change, words", [
    ({"title": "长" * 11}, "22 bytes"),
    ({"steps": []}, "1 to 64"),
    ({"steps": [{"kind": "notice", "text": "x"}] * 65}, "1 to 64"),
    ({"steps": [3]}, "step 1"),
    ({"steps": [ASK, ASK]}, 'step 2: the id "a" is taken'),
    ({"steps": [{**ASK, "next": "a"}]}, "a later step"),
    ({"steps": [{**ASK, "text": "😀"}]}, "U+1F600"),
    ({"steps": [{**ASK, "id": None}]}, '"id" is required'),
    ({"steps": [{**ASK, "options": ["x"]}]}, 'unknown field "options"'),
    ({"steps": [{**ASK, "kind": "menu", "options": ["x", ""]}]}, "option 2"),
    ({"steps": [{**ASK, "kind": "menu", "options": ["x"] * 33}]}, "1 to 32"),
    ({"steps": [{**ASK, "kind": "input", "min_length": 15}]}, "min_length"),
    ({"code": 8}, "differs"),
])
def test_a_mistake_in_a_menu_is_named(demo, change, words):
    menu = {"title": "x", "number": "3600", "steps": [ASK], **change}
    assert words in demo.rest("PUT", "/v1/menus/7", menu).expect(422)["detail"]


def test_codes_and_their_number_are_limited(demo):
    tenant, code = owner_of(demo, ASK)
    menu = {"title": "x", "number": tenant.number, "steps": [ASK], "listed": False}
    for reserved in 0, 1, 2**32, "x":
        assert tenant.rest("PUT", f"/v1/menus/{reserved}", menu).expect(422)["field"] == "code"
    demo.sql("INSERT INTO menu SELECT 5000 + n, tenant_id, title, listed, definition"
             f" FROM menu, generate_series(1, 99) n WHERE code = {code}")
    assert "100" in tenant.rest("PUT", f"/v1/menus/{next(codes)}", menu).expect(422)["detail"]
    tenant.rest("PUT", f"/v1/menus/{code}", menu).expect(200)


def test_a_push_to_the_subscription_store(demo):
    number, other, text = telephone("dtmf"), fresh_number(), "新闻" * 60
    labels = {"provider": "xinhua", "service": "NEWS", "title": "今日要闻"}
    for to in number, other:
        demo.wait_status(demo.send(to, text, subscription=labels)["id"], "delivered")
    assert [(item["text"], item["subscription"]) for item in demo.inbox(number)] == [
        (text[:100], labels), (text[100:], labels)]
    assert [item["text"] for item in demo.inbox(other)] == [text]
    for wrong in {}, {"title": "长" * 11}, {"title": "x", "provider": "123456789"}:
        body = {"to": number, "text": "x", "subscription": wrong}
        assert demo.rest("POST", "/v1/messages", body).expect(422)["field"] == "subscription"


def test_menus_from_the_command_line(demo, tmp_path):
    def menu(*arguments, **options):
        return run("menu", "--dir", demo.dir, *arguments, **options)

    code, file = next(codes), tmp_path / "menu.json"
    file.write_text(json.dumps({"title": "测试", "number": "3600", "listed": False, "steps": [ASK]}))
    assert re.search(r"^a +confirm .*好？", menu("add", "demo", code, file).stdout, re.M)
    assert re.search(rf"^{code} +测试 +no$", menu("list", "demo").stdout, re.M)

    changed = menu("show", "demo", code, "--json").stdout.replace("好？", "行？")
    assert "This replaced one that existed" in menu("add", "demo", code, "-", input=changed).stderr
    for text, words in (("", "is not JSON"), ('{\n"title": }', "line 2"), ('{"title": "x"}', '"number"')):
        refused = menu("add", "demo", code, "-", input=text, check=False)
        assert refused.returncode == 1 and words in refused.stderr, refused.stderr
    assert screens(dial(demo, telephone(), code, True))[0] == "行？"

    menu("remove", "demo", code)
    assert menu("show", "demo", code, check=False).returncode == 1


def test_visits_are_counted_by_how_they_end(demo):
    for service, *answers in ((100, 1), (100, 4), (100,), (4294967295,)):
        dial(demo, telephone(), service, *answers)
    pattern = r'^smcgw_menu_visits_total{.*result="(\w+)"'
    wait_until(lambda: set(re.findall(pattern, demo.admin("GET", "/metrics").text, re.M))
               == {"completed", "refused", "abandoned", "no_service"}, "a count of each ending")
