"""A worker that finds a backlog whose calls end faster than their outcomes can be written."""

from harness import Centre, fresh_number, wait_until

CHANNELS, LINES, MESSAGES_A_CALL = 20, 160, 40

# A lease lasts until all its outcomes are written, so the open ones count what the worker holds.
COUNT_LEASES = """
    CREATE TABLE open_leases (count bigint);
    CREATE FUNCTION count_leases() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN INSERT INTO open_leases SELECT count(holder) FROM lease; RETURN NULL; END';
    CREATE TRIGGER count_leases AFTER INSERT ON lease FOR EACH ROW EXECUTE FUNCTION count_leases()
"""


def test_a_channel_is_not_used_again_before_its_outcomes_are_written():
    unassigned = [fresh_number("0199009") for _ in range(LINES)]
    batch = [{"to": number, "text": "x"} for number in unassigned] * MESSAGES_A_CALL
    with Centre({"process.roles": "north, scheduler", "loop.channels": CHANNELS,
                 "loop.held_back": 0}) as centre:
        centre.admin("POST", "/admin/v1/subscribers", "\n".join(["number", *unassigned]),
                     {"Content-Type": "text/csv"}).expect(200)
        centre.rest("POST", "/v1/batches", {"messages": batch}).expect(202)
        wait_until(lambda: centre.sql("SELECT count(queue) FROM message") == str(len(batch)))
        centre.sql(COUNT_LEASES)
        centre.stop()
        centre.settings["process.roles"] = "channel, sim"
        centre.start()
        wait_until(lambda: int(centre.sql("SELECT count(*) FROM open_leases")) >= LINES)
        most = int(centre.sql("SELECT max(count) FROM open_leases"))
        # The calls that are just ending, and those taken for their channels.
        assert most <= 2 * CHANNELS
