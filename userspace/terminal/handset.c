// SPDX-License-Identifier: GPL-2.0-or-later
#include "terminal/handset.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/apdu.h"
#include "codec/fcp.h"
#include "codec/fields.h"
#include "codec/hex.h"
#include "codec/sw.h"
#include "codec/t1block.h"
#include "codec/util.h"
#include "libuicc/session-atr.h"

/* It looks for an action less often when it has had nothing to do for a while. */
#define ALERT_NS 100000000ULL
#define DROWSY_NS 1000000000ULL
#define DROWSY_AFTER_NS 2000000000ULL
#define POLL_NS 28000000000ULL
#define SLOW_POLL_NS 31000000000ULL
#define POWER_DOWN_NS 40000000000ULL

/* The UICC characteristics: TS 102 221 clause 11.1.1.4.6.1 */
#define TAG_CHARACTERISTICS 0x80
#define STOP_ANY BIT(0)
#define STOP_HIGH BIT(2)
#define STOP_LOW BIT(3)

/**
 * struct handset - the terminal
 * @reader: the real one, behind the fault
 * @session: on @reader
 * @reply: the session's
 * @link: likewise
 * @classes: those of its technology
 * @bug: its fault
 * @ret: the reader's first -errno in this action
 * @result: where this action's outcome goes; once that is a failure, nothing is sent
 * @characteristics: the MF's, or 0 until they are read
 * @in_call: a call is up
 * @df: the current directory during a call; empty if yet to be learnt
 * @active_ns: when the last command ended
 * @idle_ns: how long it has waited since then, or since the last action
 */
struct handset {
	struct uicc_reader *reader;
	struct uicc_session *session;
	const struct uicc_reply *reply;
	const struct uicc_link *link;
	unsigned int classes;
	enum bug bug;
	int ret;
	struct action_result *result;
	uint8_t characteristics;
	bool in_call;
	struct fcp df;
	uint64_t active_ns;
	uint64_t idle_ns;
};

static bool going(const struct handset *h)
{
	return h->result->status == ACTION_DONE;
}

static bool fail(struct handset *h, const char *why)
{
	if (going(h))
		snprintf(h->result->text, sizeof(h->result->text), "%s", why);
	h->result->status = ACTION_FAILED;
	return false;
}

/* After a call on the session. Returns whether it went well. */
static bool take(struct handset *h, int ret)
{
	h->ret = h->ret ?: ret;
	return ret || h->reply->outcome != UICC_OK ? fail(h, h->reply->why.text) : true;
}

static bool send_apdu(struct handset *h, const uint8_t *apdu, size_t len)
{
	bool answered = going(h) && take(h, uicc_session_send_apdu(h->session, apdu, len, NULL));

	h->active_ns = h->link->time_ns;
	h->idle_ns = 0;
	return answered;
}

static bool command(struct handset *h, struct apdu apdu)
{
	char why[SW_DESCRIPTION_SIZE];
	uint8_t bytes[APDU_MAX_LEN];

	if (!send_apdu(h, bytes, (size_t)apdu_build(&apdu, bytes)))
		return false;
	sw_describe(h->reply->sw, why, sizeof(why));
	return sw_is_ok(h->reply->sw) || fail(h, why);
}

static bool fetch_fcp(struct handset *h, struct apdu apdu, struct fcp *fcp)
{
	return command(h, apdu) &&
	       (!fcp_parse(h->reply->data, h->reply->len, fcp, NULL) || fail(h, "a broken FCP"));
}

static bool select_file(struct handset *h, uint16_t fid, struct fcp *fcp)
{
	const uint8_t data[] = { fid >> 8, fid & 0xFF };

	return fetch_fcp(h, (struct apdu){ 0, INS_SELECT, 0, 4, data, sizeof(data), APDU_MAX_LE },
			 fcp);
}

static void read_characteristics(struct handset *h)
{
	const uint8_t *value;
	struct fcp mf;
	size_t len;

	if (!select_file(h, 0x3F00, &mf))
		return;
	value = fcp_proprietary_value(&mf, TAG_CHARACTERISTICS, &len);
	h->characteristics = value && len ? value[0] : 0;
}

static void select_usim(struct handset *h)
{
	struct dir_record app;
	struct fcp dir;

	if (!select_file(h, 0x2F00, &dir))
		return;
	for (unsigned int n = 1; n <= dir.record_count; n++) {
		const struct apdu read = { 0, INS_READ_RECORD, n, 4, .le = dir.record_len };

		if (!command(h, read))
			return;
		if (!dir_record_parse(h->reply->data, h->reply->len, &app, NULL) &&
		    aid_is_usim(app.aid, app.aid_len)) {
			command(h, (struct apdu){ 0, INS_SELECT, 4, 0x0C, app.aid, app.aid_len });
			return;
		}
	}
	fail(h, "the card has no USIM");
}

static void switch_off(struct handset *h, const char *argument)
{
	uicc_session_free(h->session);
	h->session = NULL;
	h->in_call = false;
	h->characteristics = 0;
}

/* A new session knows nothing of the last card. */
static bool open_session(struct handset *h)
{
	unsigned int classes = h->classes;

	h->session = uicc_session_new(h->reader);
	if (!h->session) {
		h->ret = -ENOMEM;
		return fail(h, "out of memory");
	}
	h->reply = uicc_session_get_reply(h->session);
	h->link = uicc_session_get_link(h->session);
	uicc_session_set_mode(h->session, UICC_MODE_TERMINAL);
	if (h->bug == BUG_STARTS_HIGH)
		classes &= classes >> 1;
	return take(h, uicc_session_set_classes(h->session, classes));
}

static void start_up(struct handset *h)
{
	switch_off(h, "");
	if (!open_session(h) || !take(h, uicc_session_connect(h->session, UICC_ANY_PROTOCOL)))
		return;
	if (h->bug == BUG_PPS_AGAIN)
		take(h, uicc_session_connect(h->session, UICC_ANY_PROTOCOL));
	/* Phones do it either way, so one technology announces an IFSD and the other does not. */
	if (h->link->protocol == UICC_T1 && h->classes & UICC_CLASS_C)
		take(h, uicc_session_set_ifsd(h->session, T1_MAX_INF));
	bug_spoil_session(h->session, h->bug);
	read_characteristics(h);
	select_usim(h);
}

static void switch_on(struct handset *h, const char *argument)
{
	start_up(h);
	if (h->bug != BUG_RAISES_LATE || !going(h))
		return;
	faulty_reader_raise_class(h->reader, true);
	start_up(h);
	faulty_reader_raise_class(h->reader, false);
}

static void enter_pin(struct handset *h, const char *argument)
{
	/* TS 31.120 clause 4 */
	static const uint8_t pin[PIN_LEN] = { '2', '4', '6', '8', 0xFF, 0xFF, 0xFF, 0xFF };

	command(h, (struct apdu){ 0, INS_VERIFY_PIN, 0, 1, pin, sizeof(pin) });
}

static void pass_apdu(struct handset *h, const char *argument)
{
	char *text = h->result->text;
	uint8_t bytes[APDU_MAX_LEN];
	struct uicc_error err;
	struct apdu apdu;
	int len = hex_parse(argument, bytes, sizeof(bytes), &err);

	if (len < 0 || apdu_parse(bytes, (size_t)len, &apdu, &err)) {
		fail(h, err.text);
		return;
	}
	h->df.len = 0;
	if (!send_apdu(h, bytes, (size_t)len))
		return;
	hex_format_packed(h->reply->data, h->reply->len, text, ACTION_TEXT_SIZE - sizeof("9000"));
	sprintf(text + strlen(text), "%04X", h->reply->sw);
}

static bool same_df(const struct fcp *a, const struct fcp *b)
{
	return a->fid == b->fid && a->aid_len == b->aid_len && !memcmp(a->aid, b->aid, a->aid_len);
}

/* TS 102 221 clause 14.5.2 */
static void check_presence(struct handset *h)
{
	const struct apdu status = { 0x80, INS_STATUS, .le = APDU_MAX_LE };
	struct fcp df;

	if (!fetch_fcp(h, status, &df))
		h->in_call = false;
	else if (!h->df.len)
		h->df = df;
	else if (!same_df(&df, &h->df) && h->bug != BUG_IGNORES_STATUS)
		h->in_call = false;
}

static void call(struct handset *h, const char *argument)
{
	h->in_call = true;
	h->df.len = 0;
	check_presence(h);
}

static void hang_up(struct handset *h, const char *argument)
{
	h->in_call = false;
}

static void tell_call(struct handset *h, const char *argument)
{
	if (!h->in_call)
		fail(h, "no call is up");
}

/* The levels that both the ATR and the MF allow, as enum atr_clock_stop. */
static unsigned int stop_levels(const struct handset *h)
{
	unsigned int mf = (h->characteristics & (STOP_ANY | STOP_LOW) ? ATR_CLOCK_STOP_LOW : 0) |
			  (h->characteristics & (STOP_ANY | STOP_HIGH) ? ATR_CLOCK_STOP_HIGH : 0);
	unsigned int levels = mf & session_atr(h->session)->clock_stop;

	if (h->bug == BUG_STOPS_ALWAYS || (levels && h->bug == BUG_STOPS_LOW))
		return ATR_CLOCK_STOP_LOW;
	return levels && h->bug == BUG_STOPS_HIGH ? ATR_CLOCK_STOP_HIGH : levels;
}

static void rest(struct handset *h)
{
	uint32_t port = uicc_reader_get_caps(h->reader)->flags;
	unsigned int levels;

	if (h->ret || !h->session || !h->link->active ||
	    h->link->contacts.clock != UICC_CLOCK_RUNNING)
		return;
	levels = stop_levels(h);
	if (levels & ATR_CLOCK_STOP_LOW && port & UICC_CAP_STOP_LOW)
		take(h, uicc_session_stop_clock(h->session, UICC_CLOCK_LOW));
	else if (levels & ATR_CLOCK_STOP_HIGH && port & UICC_CAP_STOP_HIGH)
		take(h, uicc_session_stop_clock(h->session, UICC_CLOCK_HIGH));
}

static bool begin(struct handset *h, struct action_result *result)
{
	*result = (struct action_result){};
	h->result = result;
	h->ret = 0;
	return h->session || open_session(h);
}

int handset_act(struct handset *h, const char *action, const char *argument,
		struct action_result *result)
{
	static const struct {
		const char *name;
		void (*run)(struct handset *h, const char *argument);
	} actions[] = {
		{ ACTION_ON, switch_on },      { ACTION_OFF, switch_off },
		{ ACTION_PIN, enter_pin },     { ACTION_APDU, pass_apdu },
		{ ACTION_CALL, call },	       { ACTION_HANG_UP, hang_up },
		{ ACTION_IN_CALL, tell_call },
	};

	h->idle_ns = 0;
	if (!begin(h, result))
		return h->ret;
	for (size_t i = 0; i < ARRAY_SIZE(actions); i++) {
		if (strcmp(action, actions[i].name) != 0)
			continue;
		actions[i].run(h, argument);
		rest(h);
		return h->ret;
	}
	*result = (struct action_result){ ACTION_UNSUPPORTED, "unknown action" };
	return 0;
}

int handset_idle(struct handset *h, struct action_result *result)
{
	uint64_t period_ns = h->bug == BUG_POLLS_SLOWLY ? SLOW_POLL_NS : POLL_NS;
	uint64_t wait_ns = h->idle_ns < DROWSY_AFTER_NS ? ALERT_NS : DROWSY_NS;

	h->idle_ns += wait_ns;
	if (begin(h, result) && take(h, uicc_session_wait(h->session, wait_ns)) && h->in_call &&
	    h->link->time_ns - h->active_ns >= period_ns) {
		check_presence(h);
		rest(h);
	}
	if (h->bug == BUG_POWERS_DOWN && h->idle_ns >= POWER_DOWN_NS)
		switch_off(h, "");
	return h->ret;
}

int handset_new(struct uicc_reader *reader, unsigned int classes, enum bug bug,
		struct handset **handset, struct uicc_error *err)
{
	struct handset *h;

	if (classes & ~uicc_reader_get_caps(reader)->classes)
		return uicc_error_set(err, -EOPNOTSUPP, "the terminal needs a slot with classes %s",
				      atr_classes_name((uint8_t)classes));
	h = calloc(1, sizeof(*h));
	if (h)
		h->reader = faulty_reader_new(reader, bug);
	if (!h || !h->reader) {
		free(h);
		return uicc_error_set(err, -ENOMEM, "out of memory");
	}
	h->classes = classes;
	h->bug = bug;
	*handset = h;
	return 0;
}

void handset_free(struct handset *h)
{
	if (!h)
		return;
	uicc_session_free(h->session);
	uicc_reader_close(h->reader);
	free(h);
}
