/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The reference card's state, and what its commands share. */
#ifndef UICC_SIM_OS_INTERNAL_H
#define UICC_SIM_OS_INTERNAL_H

#include "codec/auth.h"
#include "codec/util.h"
#include "sim/os/os.h"
#include "sim/os/words.h"

#define CARD_CHANNELS_MAX 4
#define CARD_KEYS_MAX 13
#define CARD_KEY_LEN 8
#define CARD_AID_MAX 16
#define CARD_IND_BITS_MAX 8
#define CARD_PIN_TRIES 3
#define CARD_UNBLOCK_TRIES 10

enum card_structure {
	CARD_DF,
	CARD_TRANSPARENT,
	CARD_LINEAR,
	CARD_CYCLIC,
};

/* A short byte string; as a builder it drops what does not fit. */
struct card_bytes {
	uint8_t data[CARD_OS_DATA_MAX];
	size_t len;
};

/**
 * struct card_file - the MF, a DF, an ADF or an EF
 * @section: what the card file says about it
 * @parent: NULL for the MF and for an ADF
 * @next: the card's next file, in the order of the card file
 * @structure: what kind of file it is
 * @fid: file identifier; an ADF may have none, which is 0
 * @sfi: short file identifier, or 0
 * @active: the life cycle state is "activated"
 * @shareable: several channels may have it as their current file
 * @aid: an ADF's name
 * @aid_len: its length; 0 for all other files
 * @keys: a DF's PIN status template: bit n stands for &card_os.keys[n]
 * @security: the security attribute, with its tag and length
 * @proprietary: the value of the FCP's tag A5
 * @fcp_without: tags that are left out of the FCP
 * @size: an EF's length
 * @record_len: 0 unless it has records
 * @records: their number
 * @data: the contents; record 1 comes first, also in a cyclic EF
 * @holds: what the loader fills its records with
 */
struct card_file {
	const struct card_section *section;
	struct card_file *parent;
	struct card_file *next;
	enum card_structure structure;
	uint16_t fid;
	uint8_t sfi;
	bool active;
	bool shareable;
	uint8_t aid[CARD_AID_MAX];
	size_t aid_len;
	unsigned int keys;
	struct card_bytes security;
	struct card_bytes proprietary;
	struct card_bytes fcp_without;
	size_t size;
	unsigned int record_len;
	unsigned int records;
	uint8_t *data;
	enum {
		CARD_HOLDS_DATA,
		CARD_HOLDS_APPLICATIONS,
		CARD_HOLDS_RULES
	} holds;
};

struct card_secret {
	uint8_t value[CARD_KEY_LEN];
	unsigned int tries;
};

/* A PIN or an administrative key. */
struct card_key {
	bool present;
	bool enabled;
	bool verified;
	bool replaced; /* by the Universal PIN, while it is disabled */
	bool has_unblock;
	struct card_secret code;
	struct card_secret unblock;
};

/* Positions in card_os.keys and in card_key_names. */
enum {
	CARD_PIN,
	CARD_PIN2,
	CARD_UNIVERSAL_PIN,
	CARD_ADM1
};

struct card_key_name {
	const char *name;
	const char *unblock_name; /* in a profile; NULL for an administrative key */
	uint8_t reference;
};

extern const struct card_key_name card_key_names[CARD_KEYS_MAX];

struct card_channel {
	bool open;
	struct card_file *application;
	struct card_file *df;
	struct card_file *ef;
	unsigned int record; /* 0 while the record pointer is undefined */
};

/* Where the standards allow more than one behaviour: [choices] in the card file. */
struct card_choices {
	uint16_t wrong_parameters;
	uint16_t wrong_path_length;
	uint16_t closed_channel;
	uint16_t secure_messaging;
	uint16_t no_match;
	uint16_t blocked_counter;
	uint16_t wrong_pin_state;
	uint16_t deactivated_file;
	uint16_t outside_application;
	bool own_df_in_path;
	bool early_refusal;
	bool total_size;
	bool implicit_sfi;
	bool long_sizes;
	bool blocking_enables;
	bool reactivation_keeps_pins;
};

/* The array scheme of TS 33.102 C.2.2 and C.3.2, or the test USIM of TS 34.108 8.1.2. */
struct card_sequence {
	bool by_amf;
	unsigned int ind_bits;
	uint64_t delta;
	uint64_t highest_sqn;
	uint64_t seq[1 << CARD_IND_BITS_MAX];
};

struct card_suci {
	unsigned int scheme;
	unsigned int key_id;
	struct card_bytes public_key;
};

struct card_os {
	enum fault_id fault;
	struct card_text *text;
	char *profile;
	unsigned int release; /* 3 is R99 */
	unsigned int channel_count;
	enum {
		CARD_PLUG_IN,
		CARD_ID1,
		CARD_MINI
	} form;
	struct card_choices choices;
	struct auth_params auth;
	struct card_suci suci;

	/* Kept without power. */
	struct card_file *files;
	struct card_file *mf;
	struct card_file *last_application;
	struct card_key keys[CARD_KEYS_MAX];
	struct card_sequence sequence;

	/* Lost at a reset, as is card_key.verified. */
	struct card_channel channels[CARD_CHANNELS_MAX];
	bool usim_session;
	bool gsm_session;
};

#define for_each_card_file(os, file) \
	for (struct card_file * (file) = (os)->files; (file); (file) = (file)->next)

/**
 * struct card_command - a command on its way through the card
 * @cla: class byte
 * @ins: instruction
 * @p1: parameter 1
 * @p2: parameter 2
 * @data: command data
 * @lc: its length
 * @le: the most that is expected: 0 for nothing, 256 for all there is
 * @tpdu: it came by T=0, where a wrong @le is answered with 6C XX
 * @channel: its logical channel
 * @out: the response data
 */
struct card_command {
	uint8_t cla, ins, p1, p2;
	const uint8_t *data;
	size_t lc;
	size_t le;
	bool tpdu;
	struct card_channel *channel;
	struct card_bytes out;
};

/**
 * struct card_instruction - a command that the card knows
 * @cla: CLA_ISO, CLA_UICC or CLA_GSM
 * @ins: its code
 * @since_release: the first release that has it
 * @direction: which way its data goes under T=0
 * @accepts: whether P1 and P2 can be valid, whatever the state; NULL if both must be 0
 * @run: executes it and returns the status word
 */
struct card_instruction {
	uint8_t cla;
	uint8_t ins;
	unsigned int since_release;
	enum card_direction direction;
	bool (*accepts)(const struct card_os *os, uint8_t p1, uint8_t p2);
	uint16_t (*run)(struct card_os *os, struct card_command *cmd);
};

extern const struct card_instruction card_select, card_status, card_read_binary, card_update_binary,
	card_read_record, card_update_record, card_search_record, card_increase, card_verify_pin,
	card_change_pin, card_disable_pin, card_enable_pin, card_unblock_pin, card_deactivate_file,
	card_activate_file, card_manage_channel, card_authenticate, card_get_identity,
	card_get_challenge, card_terminal_capability, card_terminal_profile, card_gsm_select,
	card_gsm_status;

/* bytes.c */
void card_put(struct card_bytes *out, const void *data, size_t len);
void card_put_byte(struct card_bytes *out, uint8_t byte);
void card_put_number(struct card_bytes *out, uint64_t value, size_t len);
void card_put_lv(struct card_bytes *out, const void *value, size_t len);
void card_put_tlv(struct card_bytes *out, uint8_t tag, const void *value, size_t len);
void card_put_tlv_byte(struct card_bytes *out, uint8_t tag, uint8_t value);
uint64_t card_number(const uint8_t *data, size_t len);

/* file.c */
struct card_file *card_child(const struct card_os *os, const struct card_file *df, uint16_t fid);
struct card_file *card_child_by_sfi(const struct card_os *os, const struct card_file *df,
				    unsigned int sfi);
const struct card_file *card_root(const struct card_file *file);
uint8_t *card_record(const struct card_file *ef, unsigned int number);
void card_rotate_in(struct card_file *ef, const uint8_t *record);
void card_make_current(struct card_channel *channel, struct card_file *file);
bool card_is_taken(const struct card_os *os, const struct card_channel *channel,
		   const struct card_file *file);
/* Makes the EF with @sfi current, unless @sfi is 0, and checks that @cmd may work on it. */
uint16_t card_open_ef(struct card_os *os, struct card_command *cmd, unsigned int sfi,
		      unsigned int structures);

/* select.c: the file that P1 and the data of @cmd name by identifier or path. */
uint16_t card_locate(const struct card_os *os, const struct card_command *cmd,
		     struct card_file **file);

/* application.c */
uint16_t card_select_application(struct card_os *os, struct card_command *cmd);
void card_leave_application(struct card_os *os, struct card_channel *channel);
bool card_is_usim(const struct card_file *adf);
bool card_has_service(const struct card_os *os, const struct card_file *adf, unsigned int service);
/* What the USIM's own commands demand: a current directory in it, and its PIN. */
uint16_t card_enter_application(const struct card_os *os, const struct card_command *cmd);

/* fcp.c */
void card_put_fcp(const struct card_os *os, const struct card_file *file, struct card_bytes *out);

/* keys.c */
int card_key_index(const struct card_os *os, uint8_t reference);
bool card_key_satisfied(const struct card_os *os, uint8_t reference);
void card_reset_keys(struct card_os *os);
uint8_t card_security_environment(const struct card_os *os);

/* access.c: @mode is the command's bit in the access mode byte, or 0 if it has none. */
bool card_allows(const struct card_os *os, const struct card_command *cmd,
		 const struct card_file *file, uint8_t mode);

/* gsm.c */
bool card_accepts_gsm_class(const struct card_os *os);

#endif
