// SPDX-License-Identifier: GPL-2.0-or-later
/* Hands what an observer is told to the writers, with one origin of time and one mask. */
#include "report/trace.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "codec/atr.h"
#include "codec/hex.h"
#include "report/output.h"
#include "report/pcap.h"
#include "report/trace-role.h"
#include "report/trace-text.h"
#include "report/vcd.h"
#include "runner/alloc.h"

/* The traces begin this long before the first event, so that its edge shows. */
#define LEAD_NS 10000
#define SW_LEN 2

/**
 * struct trace - the traces
 * @pcap: its file is NULL if it was not asked for
 * @vcd_file: likewise
 * @vcd: writes to @vcd_file, once there is something to follow
 * @text: or NULL
 * @show_secrets: as requested
 * @session: the one that is followed, or NULL
 * @card_role: what is sent comes from the card
 * @commands: of the card role
 * @begun: @origin_ns is set
 * @origin_ns: the port's time of the first event
 * @now_ns: the latest time in the traces
 * @next_sequence: of the next event; 0 if any will do
 * @link_lost: the count of lost events in the session's or role's link
 * @lost: its last value
 * @marked: how many of those have been marked as gaps
 * @terminal_spoke: since RST was last low
 * @in_tpdus: the last exchange was a TPDU
 * @crc: T=1 blocks end in one
 */
struct trace {
	struct output pcap;
	struct output vcd_file;
	struct vcd_writer *vcd;
	FILE *text;
	bool show_secrets;
	struct uicc_session *session;
	bool card_role;
	struct role_commands commands;
	bool begun;
	uint64_t origin_ns;
	uint64_t now_ns;
	uint64_t next_sequence;
	const uint64_t *link_lost;
	uint64_t lost;
	uint64_t marked;
	bool terminal_spoke;
	bool in_tpdus;
	bool crc;
};

static uint64_t trace_time(struct trace *trace, uint64_t port_ns)
{
	uint64_t time_ns;

	if (!trace->begun)
		trace->origin_ns = port_ns;
	trace->begun = true;
	time_ns = MAX(port_ns, trace->origin_ns) - trace->origin_ns + LEAD_NS;
	trace->now_ns = MAX(trace->now_ns, time_ns);
	return time_ns;
}

static void put_line(struct trace *trace, uint64_t time_ns, const char *layer, const char *text)
{
	if (!trace->text)
		return;
	trace_text_start(trace->text, time_ns, layer);
	fprintf(trace->text, "%s\n", text);
}

void trace_remark(struct trace *trace, const char *topic, const char *text)
{
	if (trace->pcap.file)
		pcap_remark(trace->pcap.file, trace->now_ns, topic, text);
}

static void put_gap(struct trace *trace)
{
	put_line(trace, trace->now_ns, "lost", "some of the slot's events are missing");
	if (trace->vcd)
		vcd_write_gap(trace->vcd);
}

static void put_contacts(struct trace *trace, uint64_t time_ns,
			 const struct uicc_contacts *contacts)
{
	trace->terminal_spoke &= contacts->rst;
	if (trace->vcd)
		vcd_write_contacts(trace->vcd, time_ns, contacts);
	if (trace->text) {
		trace_text_start(trace->text, time_ns, "contacts");
		trace_text_contacts(trace->text, contacts);
	}
}

static void put_params(struct trace *trace, uint64_t time_ns, const struct uicc_params *params)
{
	if (trace->vcd)
		vcd_write_params(trace->vcd, time_ns, params);
	if (trace->text) {
		trace_text_start(trace->text, time_ns, "line");
		trace_text_params(trace->text, params);
	}
}

static void put_chars(struct trace *trace, const struct uicc_event *event)
{
	size_t count = MIN(event->len / sizeof(*event->chars), ARRAY_SIZE(event->chars));
	struct uicc_char chars[UICC_EVENT_MAX_CHARS];

	for (size_t i = 0; i < count; i++) {
		struct uicc_char *ch = memcpy(&chars[i], &event->chars[i], sizeof(*ch));
		bool from_card = !!(ch->flags & UICC_CHAR_SENT) == trace->card_role;

		ch->time_ns = trace_time(trace, ch->time_ns);
		trace->terminal_spoke |= !from_card;
		/* What comes out of turn may be the late end of any response. */
		if (ch->flags & UICC_CHAR_STRAY && trace->terminal_spoke)
			ch->flags |= UICC_CHAR_SECRET;
		if (trace->show_secrets)
			ch->flags &= ~UICC_CHAR_SECRET;
		if (trace->vcd)
			vcd_write_char(trace->vcd, ch, from_card);
	}
	for (size_t i = 0; trace->text && i < count;) {
		trace_text_start(trace->text, chars[i].time_ns, "chars");
		i += trace_text_chars(trace->text, chars + i, count - i, trace->card_role);
	}
	explicit_bzero(chars, sizeof(chars));
}

static void put_event(struct trace *trace, const struct uicc_event *event)
{
	uint64_t time_ns;

	if (trace->next_sequence && event->sequence != trace->next_sequence) {
		trace->marked += event->sequence - trace->next_sequence;
		put_gap(trace);
	}
	trace->next_sequence = event->sequence + 1;
	/* A card may have been in its slot for days. */
	if (event->type == UICC_EVENT_CARD_IN && !trace->begun)
		return;

	time_ns = trace_time(trace, event->time_ns);
	if (event->type == UICC_EVENT_CONTACTS)
		put_contacts(trace, time_ns, &event->contacts);
	else if (event->type == UICC_EVENT_PARAMS)
		put_params(trace, time_ns, &event->params);
	else if (event->type == UICC_EVENT_CHARS)
		put_chars(trace, event);
	else if (event->type == UICC_EVENT_CARD_IN)
		put_line(trace, time_ns, "contacts", "card in");
	else if (event->type == UICC_EVENT_CARD_OUT)
		put_line(trace, time_ns, "contacts", "card out");
	else if (event->type == UICC_EVENT_SUPPLY_FAULT)
		put_line(trace, time_ns, "contacts", "supply fault");
}

/* @layer names its lines; NULL for none. */
static void put_command(struct trace *trace, struct uicc_command command, const char *layer,
			bool as_packet)
{
	command.start_ns = trace_time(trace, command.start_ns);
	command.end_ns = trace_time(trace, command.end_ns);
	if (trace->show_secrets) {
		command.secret.len = 0;
		command.data_secret.len = 0;
	}
	if (trace->text && layer)
		trace_text_command(trace->text, &command, layer);
	if (trace->pcap.file && as_packet)
		pcap_command(trace->pcap.file, &command);
}

static void put_role_command(void *context, const struct uicc_command *command)
{
	put_command(context, *command, command->layer == UICC_LAYER_TPDU ? "TPDU" : "APDU", true);
}

static struct uicc_command tpdu_of(const struct uicc_exchange *x)
{
	bool answered = x->status == UICC_STATUS_OK && x->rx_len >= SW_LEN;

	return (struct uicc_command){
		.layer = UICC_LAYER_TPDU,
		.bytes = x->tx,
		.len = x->tx_len,
		.answered = answered,
		.data = x->rx,
		.data_len = answered ? x->rx_len - SW_LEN : 0,
		.sw = answered ? get_be16(x->rx + x->rx_len - SW_LEN) : 0,
		.start_ns = x->start_ns,
		.end_ns = x->end_ns,
		.secret = x->tx_secret,
		.data_secret = x->rx_secret,
	};
}

static void put_atr(struct trace *trace, const struct uicc_exchange *x)
{
	const uint8_t *bytes = trace->card_role ? x->tx : x->rx;
	size_t len = trace->card_role ? x->tx_len : x->rx_len;
	struct atr atr;

	atr_parse(bytes, len, &atr);
	trace->crc = atr.crc;
	if (!len)
		trace_remark(trace, "No response", "reset");
	else if (trace->pcap.file)
		pcap_atr(trace->pcap.file, x->start_ns, bytes, len);
}

static void put_pps(struct trace *trace, uint64_t time_ns, const uint8_t *bytes, size_t len,
		    bool from_card)
{
	if (trace->pcap.file && len)
		pcap_remark(trace->pcap.file, time_ns, from_card ? "PPS response" : "PPS request",
			    HEX(bytes, len));
}

/* Under T=0 the card role moves pieces of TPDUs, and a whole APDU is shown as a command. */
static bool deserves_lines(const struct trace *trace, enum uicc_layer layer)
{
	if (layer == UICC_LAYER_TPDU || layer == UICC_LAYER_CHARS)
		return !trace->card_role;
	return layer != UICC_LAYER_APDU;
}

static void put_exchange(struct trace *trace, const struct uicc_exchange *exchange)
{
	struct uicc_exchange x = *exchange;

	x.start_ns = trace_time(trace, x.start_ns);
	x.end_ns = trace_time(trace, x.end_ns);
	if (trace->show_secrets) {
		x.tx_secret.len = 0;
		x.rx_secret.len = 0;
	}
	if (trace->text && deserves_lines(trace, x.layer))
		trace_text_exchange(trace->text, &x, trace->card_role, trace->crc);

	trace->in_tpdus = x.layer == UICC_LAYER_TPDU;
	if (trace->card_role)
		role_commands_follow(&trace->commands, exchange, trace->crc, put_role_command,
				     trace);
	else if (trace->in_tpdus)
		put_command(trace, tpdu_of(exchange), NULL, true);

	if (x.layer == UICC_LAYER_ATR) {
		put_atr(trace, &x);
	} else if (x.layer == UICC_LAYER_PPS) {
		put_pps(trace, x.start_ns, x.tx, x.tx_len, trace->card_role);
		put_pps(trace, x.end_ns, x.rx, x.rx_len, !trace->card_role);
	}
}

void trace_observe(void *context, const struct uicc_note *note)
{
	struct trace *trace = context;

	switch (note->type) {
	case UICC_NOTE_EVENT:
		put_event(trace, note->event);
		break;
	case UICC_NOTE_EVENTS_LOST:
		/* The next event's number will place the gap, if none has yet. */
		trace->lost = *trace->link_lost;
		break;
	case UICC_NOTE_EXCHANGE:
		put_exchange(trace, note->exchange);
		break;
	case UICC_NOTE_COMMAND:
		if (note->command->layer != UICC_LAYER_CHARS)
			put_command(trace, *note->command, "APDU", !trace->in_tpdus);
		break;
	default:
		break;
	}
}

static bool is_wanted(const struct trace *trace)
{
	return trace->pcap.file || trace->vcd_file.file || trace->text;
}

static void begin_files(struct trace *trace)
{
	if (trace->pcap.file)
		pcap_begin(trace->pcap.file);
	if (trace->vcd_file.file)
		trace->vcd = vcd_writer_new(trace->vcd_file.file);
}

int trace_watch_session(struct trace *trace, struct uicc_session *session, struct uicc_error *err)
{
	const struct uicc_reader *reader = uicc_session_get_reader(session);
	uint32_t abilities = uicc_reader_get_abilities(reader);

	if (trace->vcd_file.file && !(abilities & UICC_CAN_EVENTS))
		return uicc_error_set(err, -EINVAL, "--vcd needs a slot's events, which %s %s",
				      uicc_reader_get_name(reader),
				      abilities & UICC_CAN_CHARS ?
					      "tells only to CAP_NET_ADMIN; use sudo" :
					      "does not have; use --pcap, or a /dev/uiccN");
	if (!is_wanted(trace))
		return 0;
	if (uicc_session_add_observer(session, trace_observe, trace))
		return uicc_error_set(err, -ENOSPC, "the session has too many observers");
	trace->session = session;
	trace->link_lost = &uicc_session_get_link(session)->lost_events;
	begin_files(trace);
	return 0;
}

int trace_watch_role(struct trace *trace, struct uicc_role *role, struct uicc_error *err)
{
	const struct uicc_role_link *link;

	if (trace->vcd_file.file && !role)
		return uicc_error_set(err, -EINVAL, "--vcd needs a slot's events, which %s",
				      "this terminal does not have; use --pcap, or a /dev/uiccN");
	begin_files(trace);
	if (!role || !is_wanted(trace))
		return 0;
	if (uicc_role_add_observer(role, trace_observe, trace))
		return uicc_error_set(err, -ENOSPC, "the card role has too many observers");
	trace->card_role = true;

	/* The terminal may be running already. */
	link = uicc_role_get_link(role);
	trace->link_lost = &link->lost_events;
	put_contacts(trace, trace_time(trace, link->time_ns), &link->contacts);
	return 0;
}

static int open_file(struct output *output, const char *path, bool private, struct uicc_error *err)
{
	int ret = path ? output_open(output, path, err) : 0;

	if (!ret && private && output->temporary && fchmod(fileno(output->file), 0600))
		return output_fail(path, -errno, err);
	return ret;
}

int trace_open(struct trace **opened, const struct trace_request *request, FILE *text,
	       struct uicc_error *err)
{
	struct trace *trace;
	int ret;

	if (request->pcap && request->vcd && output_same(request->pcap, request->vcd))
		return uicc_error_set(err, -EINVAL, "two traces cannot both go to '%s'",
				      request->vcd);
	trace = xzalloc(sizeof(*trace));
	trace->text = text;
	trace->show_secrets = request->show_secrets;
	ret = open_file(&trace->pcap, request->pcap, request->show_secrets, err) ?:
		      open_file(&trace->vcd_file, request->vcd, request->show_secrets, err);
	if (ret)
		trace_discard(trace);
	else
		*opened = trace;
	return ret;
}

const char *trace_warning(const struct trace *trace)
{
	if (!(trace->lost + trace->marked) || (!trace->vcd && !trace->text))
		return NULL;
	return "some of the slot's events were lost; the trace marks the gaps";
}

int trace_close(struct trace *trace, struct uicc_error *err)
{
	int first = 0, ret = 0;

	if (trace->session)
		uicc_session_deactivate(trace->session);
	if (trace->lost > trace->marked)
		put_gap(trace);
	vcd_writer_finish(trace->vcd);
	trace->vcd = NULL;
	if (trace->pcap.file)
		first = output_commit(&trace->pcap, err);
	if (trace->vcd_file.file)
		ret = output_commit(&trace->vcd_file, first ? NULL : err);
	trace_discard(trace);
	return first ?: ret;
}

void trace_discard(struct trace *trace)
{
	if (!trace)
		return;
	if (trace->session)
		uicc_session_remove_observer(trace->session, trace_observe, trace);
	vcd_writer_finish(trace->vcd);
	output_discard(&trace->pcap);
	output_discard(&trace->vcd_file);
	explicit_bzero(trace, sizeof(*trace));
	free(trace);
}
