// SPDX-License-Identifier: GPL-2.0-or-later
/* Which of the profile's secrets meet a file's access conditions. */
#include "runner/guard-state.h"

/* The application PIN is enabled in the initial condition. */
#define INITIAL_SE 1

unsigned int guard_likely_keys(const struct guard *guard)
{
	static const enum secret usual[] = { SECRET_PIN, SECRET_PIN2, SECRET_ADM1 };
	unsigned int secrets = 0;

	for (size_t i = 0; i < ARRAY_SIZE(usual); i++)
		if (!guard_check_secret(guard, usual[i], GUARD_VERIFY, NULL))
			secrets |= BIT(usual[i]);
	return secrets;
}

static enum access_status try_way(const struct guard *guard, uint64_t keys, unsigned int *secrets,
				  struct uicc_error *err)
{
	*secrets = 0;
	for (; keys; keys &= keys - 1) {
		enum secret secret = survey_secret(guard->survey, rule_first_key(keys));

		if (secret == SECRET_COUNT)
			return ACCESS_UNMET;
		if (!guard_key_is_open(guard, secret)) {
			enum access_status status;

			status = guard_check_secret(guard, secret, GUARD_VERIFY, err);
			if (status)
				return status;
		}
		*secrets |= BIT(secret);
	}
	return ACCESS_OK;
}

/* ADMs have the highest bits, so the least set spares them. */
static enum access_status choose_way(const struct guard *guard, const struct rule *rule,
				     unsigned int *secrets, struct uicc_error *err)
{
	enum access_status status = ACCESS_UNMET;

	for (size_t i = 0; i < rule->way_count; i++) {
		unsigned int way;
		enum access_status tried = try_way(guard, rule->ways[i], &way,
						   status == ACCESS_DENIED ? NULL : err);

		if (!tried && (status || way < *secrets))
			*secrets = way;
		if (status && (!tried || tried == ACCESS_DENIED))
			status = tried;
	}
	if (status != ACCESS_UNMET || !rule->undetermined)
		return status;
	*secrets = guard_likely_keys(guard);
	return ACCESS_OK;
}

static enum access_status add_keys(struct guard *guard, const struct guard_file *file,
				   enum rule_operation operation, unsigned int *secrets,
				   struct uicc_error *err)
{
	char text[RULE_DESCRIPTION_SIZE];
	enum access_status status;
	unsigned int way = 0;
	struct rule rule;

	/*
	 * A rule that cannot be read is left undetermined: the card will say what it allows.
	 * One that is unusable may take no command, so a card that is not awake need not be mute.
	 */
	status = access_rule(guard->access, file->path, &file->fcp, INITIAL_SE, operation, &rule,
			     err);
	if (status == ACCESS_ERROR || (status == ACCESS_MISBEHAVED && !guard->access->awake))
		return status;
	status = choose_way(guard, &rule, &way, err);
	if (status == ACCESS_UNMET)
		return access_fail(err, status, "the condition for %s of %s is %s",
				   rule_operation_name(operation), PATH_TEXT(file->path),
				   rule_describe(&rule, text, sizeof(text)));
	*secrets |= way;
	return status;
}

enum access_status guard_find_keys(struct guard *guard, const struct guard_file *file,
				   unsigned int operations, unsigned int *secrets,
				   struct uicc_error *err)
{
	enum access_status status = guard_read_key_status(guard, err);

	*secrets = 0;
	for (enum rule_operation i = RULE_READ; !status && i <= RULE_INCREASE; i++)
		if (operations & BIT(i))
			status = add_keys(guard, file, i, secrets, err);
	return status;
}
