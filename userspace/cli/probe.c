// SPDX-License-Identifier: GPL-2.0-or-later
/* uicc-ctt probe: looks at a card, and prints a profile to start from. */
#include <stdio.h>

#include "cli/bench.h"
#include "cli/cli.h"
#include "codec/hex.h"
#include "codec/text.h"
#include "runner/survey.h"

static const char *reader_spec;

static void print_application(const struct dir_record *app)
{
	char label[TEXT_SAFE_SIZE(DIR_MAX_LABEL)];
	size_t len = app->label_len;

	while (len && app->label[len - 1] == 0xFF)
		len--;
	printf("# Application: %s%s", HEX(app->aid, app->aid_len),
	       aid_is_usim(app->aid, app->aid_len) ? " (a USIM)" : "");
	if (len)
		printf(" \"%s\"", text_sanitize(app->label, len, label, sizeof(label)));
	putchar('\n');
}

static void print_findings(const struct survey *survey)
{
	const struct atr *atr = &survey->atr;

	printf("# ATR: %s\n", HEX(atr->bytes, atr->len));
	printf("# Voltage classes: %s\n", atr_classes_name(atr->classes));
	for (size_t i = 0; i < survey->nr_apps; i++)
		print_application(&survey->apps[i]);
	for (size_t i = 0; i < survey->nr_notes; i++)
		printf("# Note: %s.\n", TEXT_SAFE(survey->notes[i]));
}

static void print_card(const struct survey *survey)
{
	printf("\n[profile]\nformat = %d\n\n[card]\n", PROFILE_FORMAT);
	printf("%siccid = %s\n", survey->iccid[0] ? "" : "# ", survey->iccid);
	puts("# With yes, secrets are presented to this card, and it is written and restored.");
	puts("test_card = no");
	printf("# Ask the supplier: R99, or 4 to %d.\n# release = %d\n", RELEASE_LATEST,
	       RELEASE_LATEST);
	printf("# The card shows: %s\n", OPTIONS_TEXT(survey->shown | survey->presumed));
	puts("# Add the other options of TS 31.122 table A.1 that the supplier states.");
	puts("# options = O_PLUG_IN_UICC");
}

static void print_secrets(const struct survey *survey)
{
	puts("\n[secrets]");
	for (enum secret secret = 0; secret < SECRET_COUNT; secret++) {
		const struct fcp_key *key = survey_key(survey, secret);

		if (secret_is_puk(secret) ||
		    (!key && secret != SECRET_PIN && secret != SECRET_ADM1))
			continue;
		printf("# Key reference %02X: %s.\n# %s =\n", survey->key_reference[secret],
		       !key	    ? "not listed by the card" :
		       key->enabled ? "enabled" :
				      "disabled",
		       secret_name(secret));
		if (secret_is_pin(secret))
			printf("# %s =\n", secret_name(secret_puk_of(secret)));
	}
	puts("\n[auth]\n# algorithm = milenage\n# k =\n# opc =");
}

static int probe(struct uicc_session *session)
{
	struct access access = { .session = session };
	enum access_status status;
	struct uicc_error err;
	struct survey survey;

	status = survey_card(&access, &survey, &err);
	if (!status) {
		print_findings(&survey);
		print_card(&survey);
		print_secrets(&survey);
		fflush(stdout);
		if (survey.misbehaviour)
			status = access_fail(&err, ACCESS_MISBEHAVED, "%s", survey.misbehaviour);
	}
	survey_clear(&survey);
	access_clear(&access);
	if (status)
		return cli_fail(status == ACCESS_ERROR ? STATUS_ERROR : STATUS_FAILED, "%s",
				err.text);
	return STATUS_OK;
}

static int probe_main(int argc, char **argv)
{
	struct cli_bench bench = {};
	int status = cli_bench_open(&bench, reader_spec, NULL);

	if (!status)
		status = probe(bench.session);
	cli_bench_close(&bench);
	return status;
}

static const struct cli_option probe_options[] = {
	CLI_OPTION_READER(&reader_spec),
	{},
};

static struct cli_command probe_command = {
	.name = "probe",
	.summary = "read a card, changing nothing, and print a profile to start from",
	.options = probe_options,
	.run = probe_main,
};

CLI_REGISTER(probe_command)
