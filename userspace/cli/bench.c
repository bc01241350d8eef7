// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/bench.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/cli.h"
#include "codec/text.h"
#include "runner/survey.h"

int cli_bench_read_profile(struct cli_bench *bench, const char *path)
{
	struct uicc_error err;
	struct stat st;
	int ret;

	if (!path)
		return STATUS_OK;
	if (strcmp(path, "-") != 0 && !stat(path, &st) && S_ISDIR(st.st_mode))
		ret = profiles_read(&bench->candidates, path, &err);
	else
		ret = profile_read(path, &bench->profile, &err);
	return ret ? cli_fail(STATUS_USAGE, "%s", err.text) : STATUS_OK;
}

/* The card is left unpowered, so that all goes on as if its profile had been named. */
static int pick_profile(struct cli_bench *bench)
{
	struct access access = { .session = bench->session };
	struct uicc_error err = { .text = "it is blank" };
	char iccid[ICCID_TEXT_SIZE] = "";
	const struct profiles_key key = { iccid, bench->state_dir, bench->transient };
	int status = STATUS_OK;

	if (survey_read_iccid(&access, iccid, &err) || !iccid[0])
		status = cli_fail(STATUS_ERROR, "no ICCID to pick a profile in %s by: %s",
				  bench->candidates.directory, err.text);
	else if (profiles_take(&bench->candidates, &key, &bench->profile, &err))
		status = cli_fail(STATUS_USAGE, "%s", err.text);
	uicc_session_deactivate(bench->session);
	access_clear(&access);
	profiles_clear(&bench->candidates);
	return status;
}

int cli_bench_open(struct cli_bench *bench, const char *spec,
		   const struct uicc_reader_options *options)
{
	struct uicc_error err;
	const char *own;
	int ret;

	ret = uicc_reader_open(spec, options, &bench->reader, &err);
	if (ret)
		return cli_fail(ret == -EINVAL ? STATUS_USAGE : STATUS_ERROR, "%s", err.text);

	own = uicc_reader_get_profile(bench->reader);
	bench->transient = own;
	bench->session = uicc_session_new(bench->reader);
	if (!bench->session)
		return cli_fail(STATUS_ERROR, "out of memory");

	if (bench->candidates.directory)
		return pick_profile(bench);
	if (!bench->profile && own &&
	    profile_parse("the card's own profile", own, strlen(own), &bench->profile, &err))
		return cli_fail(STATUS_USAGE, "%s", err.text);
	if (!bench->profile)
		bench->profile = profile_new();
	return STATUS_OK;
}

void cli_bench_close(struct cli_bench *bench)
{
	uicc_session_free(bench->session);
	uicc_reader_close(bench->reader);
	profile_free(bench->profile);
	profiles_clear(&bench->candidates);
	*bench = (struct cli_bench){};
}

int cli_parse_protocol(const char *text, int *protocol)
{
	*protocol = UICC_ANY_PROTOCOL;
	if (!text)
		return STATUS_OK;
	if (!strcasecmp(text, "t0") || !strcasecmp(text, "t=0"))
		*protocol = UICC_T0;
	else if (!strcasecmp(text, "t1") || !strcasecmp(text, "t=1"))
		*protocol = UICC_T1;
	else
		return cli_fail(STATUS_USAGE, "--protocol takes t0 or t1, not '%s'",
				TEXT_SAFE(text));
	return STATUS_OK;
}
