/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A slot on a USART with an ISO 7816 mode. The driver of a part moves single frames
 * through its registers; contacts, conventions, queues and time are shared.
 *
 * FIFOs and hardware repetition stay off, so that each frame raises an interrupt,
 * which gives it its time. Waiting times use no counter of the part's.
 */
#ifndef UICC_DRIVER_PORTS_USART_H
#define UICC_DRIVER_PORTS_USART_H

#include <linux/kfifo.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/regmap.h>
#include <linux/spinlock.h>

#include "../core.h"
#include "usart-parent.h"

#define UICC_USART_ETU 1000
#define UICC_USART_QUEUE_LEN 512
/* Both parts can space characters this far apart by themselves. */
#define UICC_USART_MAX_GUARD_ETU 255
/* How much longer than F/D an etu may be: 0.15 etu at the end of a frame */
#define UICC_USART_RATE_ERROR_PERMILLE 15

/* The modpost of Debian's linux-kbuild-6.12 rejects any MODULE_DEVICE_TABLE(of) for 32 bits. */
#define UICC_USART_ALIAS(compatible) MODULE_ALIAS("of:N*T*C" compatible "*")

struct uicc_usart;

/**
 * struct uicc_usart_format - how the part frames characters, always least significant bit first
 * @divisor: from the part's clock to the card's; 0 takes the clock from the terminal
 * @f: one etu is @f / @d cycles of the card's clock
 * @d: see @f
 * @guard_etu: the least spacing of sent frames
 * @odd: the parity of the high levels
 * @signal: frames have room for the error signal, as in T=0
 */
struct uicc_usart_format {
	u32 divisor;
	u16 f;
	u16 d;
	u16 guard_etu;
	bool odd;
	bool signal;
};

/**
 * struct uicc_usart_part - a kind of USART
 * @name: for the capabilities
 * @regmap_config: its registers
 * @divisor_step: the divisor of the card's clock is a multiple of this
 * @divisor_max: and no more than this
 * @reaction_etu: how late an interrupt may be before a frame is lost
 * @caps: the UICC_CAP_* that not all parts have
 * @card_role: it can take its clock from a terminal
 * @has_rate: Tell whether it can run at @f / @d with @divisor and any above.
 * @reset: Drop what is under way, and mask the interrupts. The card's clock goes on.
 * @configure: Change from usart->format, which is all zero after power-up, to @format.
 *	The card's clock goes on. @listen follows.
 * @listen: Turn the receiver on.
 * @hearing: Optional: tell whether a frame has begun that is not queued yet.
 * @transmit: Send one frame. Unless it is the @last, the next follows at once on
 *	uicc_usart_sent(), and the part keeps the guard time.
 * @unheard: Optional: tell whether an overdue frame has left without moving I/O.
 * @interrupt: Call uicc_usart_received() and uicc_usart_sent(). Return false if
 *	there was no cause.
 *
 * All but @has_rate run under usart->lock, with the part's clock on.
 */
struct uicc_usart_part {
	const char *name;
	const struct regmap_config *regmap_config;
	u32 divisor_step;
	u32 divisor_max;
	u32 reaction_etu;
	u32 caps;
	bool card_role;
	bool (*has_rate)(u32 divisor, u32 f, u32 d);
	void (*reset)(struct uicc_usart *usart);
	void (*configure)(struct uicc_usart *usart, const struct uicc_usart_format *format);
	void (*listen)(struct uicc_usart *usart);
	bool (*hearing)(struct uicc_usart *usart);
	void (*transmit)(struct uicc_usart *usart, u8 levels, bool last);
	bool (*unheard)(struct uicc_usart *usart);
	bool (*interrupt)(struct uicc_usart *usart);
};

enum uicc_usart_state {
	UICC_USART_OFF,
	UICC_USART_LISTENING,
	UICC_USART_SENDING,
};

/**
 * struct uicc_usart_burst - characters of one parity, which the interrupt sends in turn
 * @chars: the characters
 * @count: how many
 * @done: how many have gone
 * @levels: the data bits of the one under way
 * @written_ns: when the part was given that one
 * @length_etu: for the part: how long it takes
 * @cut: it was cut short
 */
struct uicc_usart_burst {
	struct uicc_char *chars;
	unsigned int count;
	unsigned int done;
	u8 levels;
	u64 written_ns;
	u32 length_etu;
	bool cut;
};

/* A change of the contacts, and how many frames had been queued before it */
struct uicc_usart_change {
	struct uicc_port_change change;
	u32 frames;
};

/**
 * struct uicc_usart - a slot; parts use @regmap, @format, @state, @burst and @overrun
 * @port: what the engine calls
 * @slot: its slot
 * @dev: the platform device
 * @part: the kind of USART
 * @parent: the platform data, or NULL
 * @regmap: the registers
 * @clk: the part's clock
 * @latency_ns: the longest that an interrupt is taken to be late
 * @lock: protects the registers, and all below
 * @state: what the part does
 * @format: what it was last told
 * @line: what the engine asked for; the convention follows TS
 * @divisor: as in struct uicc_usart_format
 * @clock_hz: the rate of the card's clock
 * @burst: what is being sent
 * @frames: what has been received
 * @queued: how many frames have ever entered that queue
 * @wanted: wake the reader when it holds this many; 0 once that is done
 * @overrun: frames may have been lost since the last was queued
 * @last_ns: the time of the last frame or change
 * @powered: terminal role: Vcc is applied
 * @lost: terminal role: the card has moved since then
 * @changes: card role: what the terminal did; a ring
 * @first_change: the oldest of those
 * @num_changes: how many there are
 */
struct uicc_usart {
	struct uicc_port port;
	struct uicc_slot *slot;
	struct device *dev;
	const struct uicc_usart_part *part;
	const struct uicc_usart_parent *parent;
	struct regmap *regmap;
	struct clk *clk;
	u32 latency_ns;
	spinlock_t lock; /* the registers, and all below */
	enum uicc_usart_state state;
	struct uicc_usart_format format;
	struct uicc_port_line line;
	u32 divisor;
	u32 clock_hz;
	struct uicc_usart_burst burst;
	DECLARE_KFIFO(frames, struct uicc_char, UICC_USART_QUEUE_LEN);
	u32 queued;
	unsigned int wanted;
	bool overrun;
	u64 last_ns;
	bool powered;
	bool lost;
	struct uicc_usart_change changes[UICC_PORT_MIN_CHANGES];
	unsigned int first_change;
	unsigned int num_changes;
};

/**
 * uicc_usart_probe() - make a slot from a device tree node; unbinding undoes it
 * @pdev: the device
 * @part: its kind
 *
 * Return: 0 or a negative errno.
 */
int uicc_usart_probe(struct platform_device *pdev, const struct uicc_usart_part *part);

/* For a part that has the card role. The core looks after a terminal's card. */
extern const struct dev_pm_ops uicc_usart_pm;
void uicc_usart_shutdown(struct platform_device *pdev);

/**
 * uicc_usart_received() - queue a frame, from the part's interrupt
 * @usart: the slot
 * @levels: its data bits; unknown if it was signalled
 * @flags: UICC_CHAR_PARITY against usart->format, and _SIGNALLED, _FRAMING and _OVERRUN
 * @age_metu: from its start bit to the interrupt
 */
void uicc_usart_received(struct uicc_usart *usart, u8 levels, u16 flags, u32 age_metu);

/**
 * uicc_usart_sent() - account for the frame under way, from the part's interrupt
 * @usart: the slot
 * @signalled: the other end gave the error signal
 * @age_metu: from its start bit to the interrupt
 */
void uicc_usart_sent(struct uicc_usart *usart, bool signalled, u32 age_metu);

/**
 * uicc_usart_check_turnaround() - for a part that is deaf while it sends
 * @usart: the slot, whose last frame has just gone
 * @limit_metu: how soon after that frame was written the answer may have begun
 *
 * If the interrupt came too late, what is read next tells of an overrun.
 */
void uicc_usart_check_turnaround(struct uicc_usart *usart, u32 limit_metu);

#endif
