// SPDX-License-Identifier: GPL-2.0-or-later
/* The session object: its settings, and the frame around every call. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "libuicc/session.h"

#define KNOWN_TWEAKS (UICC_TWEAK_FIRST_ONLY | UICC_TWEAK_ONE_BLOCK)

struct uicc_session *uicc_session_new(struct uicc_reader *reader)
{
	struct uicc_session *s = calloc(1, sizeof(*s));

	if (!s)
		return NULL;
	s->reader = reader;
	s->reply.exchanges = s->exchanges;
	s->link.atr = s->atr.bytes;
	s->terminal_classes = reader->caps.classes;
	s->wanted_protocol = UICC_ANY_PROTOCOL;
	session_begin(s);
	return s;
}

void uicc_session_free(struct uicc_session *session)
{
	if (!session)
		return;
	memset(session->observers, 0, sizeof(session->observers));
	session_power_off(session);
	record_free_all(session);
	explicit_bzero(session, sizeof(*session));
	free(session);
}

const struct uicc_reply *uicc_session_get_reply(const struct uicc_session *session)
{
	return &session->reply;
}

const struct uicc_link *uicc_session_get_link(const struct uicc_session *session)
{
	return &session->link;
}

const struct atr *session_atr(const struct uicc_session *session)
{
	return &session->atr;
}

struct uicc_reader *uicc_session_get_reader(const struct uicc_session *session)
{
	return session->reader;
}

int uicc_session_set_mode(struct uicc_session *session, enum uicc_mode mode)
{
	if (mode != UICC_MODE_TESTER && mode != UICC_MODE_TERMINAL)
		return session_error(session, -EINVAL, "mode %d is unknown to this libuicc", mode);
	session->mode = mode;
	return 0;
}

int uicc_session_add_observer(struct uicc_session *session, uicc_observer_fn *fn, void *context)
{
	for (size_t i = 0; i < SESSION_MAX_OBSERVERS; i++) {
		if (!session->observers[i].fn) {
			session->observers[i] = (struct observer){ fn, context };
			return 0;
		}
	}
	return session_error(session, -ENOSPC, "a session has %d observers at most",
			     SESSION_MAX_OBSERVERS);
}

void uicc_session_remove_observer(struct uicc_session *session, uicc_observer_fn *fn, void *context)
{
	for (size_t i = 0; i < SESSION_MAX_OBSERVERS; i++)
		if (session->observers[i].fn == fn && session->observers[i].context == context)
			session->observers[i].fn = NULL;
}

void uicc_session_set_gate(struct uicc_session *session, uicc_gate_fn *fn, void *context)
{
	session->gate = fn;
	session->gate_context = context;
}

void uicc_session_set_interrupt(struct uicc_session *session, const volatile sig_atomic_t *flag)
{
	session->interrupt = flag;
}

int uicc_session_set_tweaks(struct uicc_session *session, const struct uicc_tweaks *tweaks)
{
	int ret = session_check_tweaks(session, tweaks);

	if (!ret)
		session->standing = tweaks ? *tweaks : (struct uicc_tweaks){};
	return ret;
}

void session_begin(struct uicc_session *s)
{
	record_free_all(s);
	s->reply = (struct uicc_reply){
		.data = s->response,
		.exchanges = s->exchanges,
		.start_ns = s->link.time_ns,
		.end_ns = s->link.time_ns,
	};
}

int session_end(struct uicc_session *s, int ret)
{
	s->reply.end_ns = s->link.time_ns;
	return ret;
}

int session_error(struct uicc_session *s, int code, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(s->reply.why.text, sizeof(s->reply.why.text), fmt, args);
	va_end(args);
	return code;
}

/* The old explanation may be an argument. Returns 0, as the bench is fine. */
int session_fail(struct uicc_session *s, enum uicc_outcome outcome, const char *fmt, ...)
{
	struct uicc_error why;
	va_list args;

	va_start(args, fmt);
	vsnprintf(why.text, sizeof(why.text), fmt, args);
	va_end(args);
	s->reply.why = why;
	s->reply.outcome = outcome;
	return 0;
}

/* Clear the outcome, in order to try something else. */
void session_forgive(struct uicc_session *s)
{
	s->reply.outcome = UICC_OK;
	s->reply.why.text[0] = '\0';
}

int session_need(struct uicc_session *s, uint32_t ability, const char *what)
{
	if ((s->reader->abilities & ability) == ability)
		return 0;
	return session_error(s, -EOPNOTSUPP, "this reader cannot %s", what);
}

int session_need_card(struct uicc_session *s)
{
	if (!s->link.active)
		return session_fail(s, UICC_INACTIVE, "nothing was sent: the card needs a reset");
	return 0;
}

int session_check_tweaks(struct uicc_session *s, const struct uicc_tweaks *tweaks)
{
	static const struct uicc_tweaks none;

	if (!tweaks || !memcmp(tweaks, &none, sizeof(none)))
		return 0;
	if (tweaks->flags & ~KNOWN_TWEAKS ||
	    memcmp(tweaks->padding, none.padding, sizeof(none.padding)))
		return session_error(s, -EINVAL, "tweaks unknown to this libuicc");
	return session_need(s, UICC_CAN_CHARS, "change timing or send faulty characters");
}

void session_notify(struct uicc_session *s, struct uicc_note note)
{
	if (!note.time_ns)
		note.time_ns = s->link.time_ns;
	for (size_t i = 0; i < SESSION_MAX_OBSERVERS; i++)
		if (s->observers[i].fn)
			s->observers[i].fn(s->observers[i].context, &note);
}
